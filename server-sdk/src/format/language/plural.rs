//! CLDR's plural rules for every language. ICU4X evaluates them, but is compiled with only some.

use icu_plurals::PluralRules;
use icu_plurals::provider::rules::reference::ast::{
    AndCondition, Condition, Expression, Operand, Operator, RangeList, RangeListItem, Relation, Rule, Value,
};
use icu_plurals::provider::{PluralRulesData, PluralsCardinalV1};
use icu_provider::{DataError, DataPayload, DataProvider, DataRequest, DataResponse};

use crate::format::cldr::PLURALS;
use crate::locale::Locale;

const CATEGORIES: [&str; 5] = ["zero", "one", "two", "few", "many"];

pub(in crate::format) struct Plurals {
    pub(in crate::format) general: PluralRules,
    /// The same rules as they were read. ICU4X decodes its packed form of them for each number.
    written: Vec<(&'static str, Rule)>,
}

impl Plurals {
    pub(in crate::format) fn new(locale: &Locale, ordinal: bool) -> Option<Self> {
        let (entries, kind) = (PLURALS.entries(locale), if ordinal { "ordinal" } else { "cardinal" });
        let rules =
            CATEGORIES.map(|category| Some((category, rule(entries.get(&format!("{kind}.{category}"))?)?)));
        let [zero, one, two, few, many] = rules.each_ref().map(|rule| (&rule.as_ref()?.1).try_into().ok());
        // The two kinds differ only in their data.
        let provider = Provider(PluralRulesData { zero, one, two, few, many });
        let general = PluralRules::try_new_cardinal_unstable(&provider, Default::default()).ok()?;
        Some(Self { general, written: rules.into_iter().flatten().collect() })
    }

    /// The category of a whole number, whose operands other than `n` and `i` are all zero.
    pub(in crate::format) fn category_of_integer(&self, integer: u64) -> &'static str {
        let holds = |Relation { expression, operator, range_list }: &Relation| {
            let operand = if matches!(expression.operand, Operand::N | Operand::I) { integer } else { 0 };
            let value =
                expression.modulus.as_ref().and_then(|by| operand.checked_rem(by.0)).unwrap_or(operand);
            let is_listed = range_list.0.iter().any(|item| match item {
                RangeListItem::Range(range) => (range.start().0..=range.end().0).contains(&value),
                RangeListItem::Value(only) => only.0 == value,
            });
            is_listed == (*operator == Operator::Eq)
        };
        let met =
            self.written.iter().find(|(_, rule)| rule.condition.0.iter().any(|all| all.0.iter().all(holds)));
        met.map_or("other", |(category, _)| category)
    }
}

struct Provider(PluralRulesData<'static>);

impl DataProvider<PluralsCardinalV1> for Provider {
    fn load(&self, _: DataRequest<'_>) -> Result<DataResponse<PluralsCardinalV1>, DataError> {
        Ok(DataResponse { metadata: Default::default(), payload: DataPayload::from_owned(self.0.clone()) })
    }
}

/// Reads `v = 0 and i % 10 = 2..4 or n = 0,1`.
fn rule(text: &str) -> Option<Rule> {
    let all = |text: &str| text.split(" and ").map(relation).collect::<Option<_>>().map(AndCondition);
    Some(Rule { condition: Condition(text.split(" or ").map(all).collect::<Option<_>>()?), samples: None })
}

fn relation(text: &str) -> Option<Relation> {
    let value = |digits: &str| digits.trim().parse().ok().map(Value);
    let (left, ranges) = text.split_once('=')?;
    let (left, operator) =
        left.strip_suffix('!').map_or((left, Operator::Eq), |left| (left, Operator::NotEq));
    let operand = match left.chars().next()? {
        'n' => Operand::N,
        'i' => Operand::I,
        'v' => Operand::V,
        'w' => Operand::W,
        'f' => Operand::F,
        't' => Operand::T,
        'c' | 'e' => Operand::C,
        _ => return None,
    };
    let modulus = left.split_once('%').and_then(|(_, divisor)| value(divisor));
    let ranges = ranges.split(',').map(|range| match range.split_once("..") {
        Some((first, last)) => Some(RangeListItem::Range(value(first)?..=value(last)?)),
        None => value(range).map(RangeListItem::Value),
    });
    let range_list = RangeList(ranges.collect::<Option<_>>()?);
    Some(Relation { expression: Expression { operand, modulus }, operator, range_list })
}
