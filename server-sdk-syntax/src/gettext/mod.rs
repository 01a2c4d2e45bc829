//! Gettext's messages: `printf` and `{name}` placeholders, and the `Plural-Forms` formula.

mod placeholders;

use std::sync::Arc;

pub use crate::conversion::{Align, Conversion, MAX_WIDTH};
pub use crate::plural_forms::PluralForms;
pub use placeholders::{Flags, parse};

use crate::SyntaxError;
use crate::ast::{Arm, Key, Operand, Pattern, Rule, Select, argument_or, choice};

/// Joins the forms of a plural entry into one message, in which the argument `count` chooses, or `counter` if the
/// entry names one. With no `formula`, two forms are English's, and any other number are the language's own.
pub fn join_plural(
    forms: Vec<Pattern>,
    formula: Option<&Arc<PluralForms>>,
    counter: Option<&str>,
) -> Result<Pattern, SyntaxError> {
    let rule = match formula {
        _ if forms.is_empty() => return Err(SyntaxError::invalid("a plural entry needs msgstr[0]")),
        Some(formula) => Rule::Gettext(Arc::clone(formula)),
        None if forms.len() == 2 => Rule::Gettext(Arc::default()),
        None => Rule::Ordered,
    };
    let count = Operand::Argument("count".into());
    let arms =
        (0_u8..).zip(forms).map(|(index, pattern)| Arm { key: Key::Exact(index.into()), pattern }).collect();
    Ok(choice(Select {
        operand: counter.map_or(count.clone(), |name| argument_or(name, count)),
        rule,
        arms,
        default: 0,
    }))
}
