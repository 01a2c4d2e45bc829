//! Which branch of a choice a value takes.

use server_sdk_syntax::ast::{Arm, Key, Rule, Select};
use server_sdk_syntax::table::CATEGORIES;

use crate::format::messages::value::Repr;
use crate::format::{Failure, Formatter, Number, Value};

/// The branch that `value` takes, and the number that `#` stands for in it. `None` is an argument that is not given.
pub(super) fn choose<'s, 'v>(
    select: &'s Select,
    value: Option<&'v Value<'_>>,
    formatter: &Formatter,
) -> Result<(&'s Arm, Option<Number<'v>>), Failure> {
    let number = || {
        value
            .and_then(Value::as_number)
            .ok_or_else(|| Failure::new("the argument of a plural is not a number"))
    };
    let is_named = |arm: &Arm, name: &str| matches!(&arm.key, Key::Name(key) if **key == *name);
    let is_exactly = |arm: &Arm, number: f64| matches!(arm.key, Key::Exact(key) if key == number);
    let named = |name: &str| select.arms.iter().find(|arm| is_named(arm, name));
    let form = |index: Option<usize>| {
        let form = index.and_then(|index| select.arms.get(index)).filter(|form| !form.pattern.is_empty());
        form.ok_or_else(|| Failure::new("Plural-Forms gives no translated form for this count"))
    };
    let (arm, pound) = match (&select.rule, value) {
        (Rule::Plural(plural), _) => {
            let (number, shown) = (number()?, plural.digits.as_deref());
            let (exact, less) = (number.to_f64(), number.minus(plural.offset));
            let exact = select.arms.iter().find(|arm| is_exactly(arm, exact));
            (exact.or_else(|| named(formatter.category(less, plural.ordinal, shown))), Some(less))
        }
        (Rule::Variant(plural), Some(value))
            if value.is_number() || matches!(value.0, Repr::Money(_)) || plural.digits.is_some() =>
        {
            let number = number()?;
            let category = formatter.category(number, plural.ordinal, plural.digits.as_deref());
            (select.arms.iter().find(|arm| is_named(arm, category) || is_exactly(arm, number.to_f64())), None)
        }
        (Rule::Text | Rule::Variant(_), _) => (value.and_then(|value| named(&value.plain())), None),
        (Rule::Gettext(formula), _) => {
            (Some(form(formula.index(whole(number()?, formatter)))?), Some(number()?))
        }
        (Rule::Ordered, _) => {
            let index = ordered(whole(number()?, formatter), select.arms.len(), formatter)?;
            (Some(form(index)?), Some(number()?))
        }
        (Rule::Given, _) => (select.arms.first().filter(|_| value.is_some()), None),
    };
    let arm = arm.or(select.arms.get(select.default));
    Ok((arm.ok_or_else(|| Failure::new("it has no branch to take"))?, pound))
}

fn category(number: u64, formatter: &Formatter) -> &'static str {
    formatter.category(Number::Integer(number.try_into().unwrap_or(i64::MAX)), false, None)
}

/// Gettext counts whole things. A fraction takes the form of a whole number that its language treats alike.
fn whole(number: Number<'_>, formatter: &Formatter) -> u64 {
    match number {
        Number::Integer(count) => count.unsigned_abs(),
        _ if number.to_f64().fract() == 0.0 => number.to_f64().abs() as u64,
        _ => {
            let own = formatter.category(number, false, None);
            [1, 2, 5, 100].into_iter().find(|&like| category(like, formatter) == own).unwrap_or(2)
        }
    }
}

/// The place of a number's category among those that whole numbers have in its language.
fn ordered(number: u64, forms: usize, formatter: &Formatter) -> Result<Option<usize>, Failure> {
    let used = || {
        let used: Vec<&str> = (0..=110).map(|number| category(number, formatter)).collect();
        Ok::<Vec<&str>, Failure>(CATEGORIES.into_iter().filter(|category| used.contains(category)).collect())
    };
    formatter.memoized(CATEGORIES, used, |used| match used.len() {
        _ if forms == 1 => Ok(Some(0)),
        count if count == forms => {
            Ok(used.iter().position(|&used| used == category(number, formatter)).or(Some(forms - 1)))
        }
        count => Err(Failure::new(format_args!(
            "it has {forms} forms where its language has {count}; add Plural-Forms"
        ))),
    })?
}
