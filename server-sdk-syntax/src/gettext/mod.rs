//! Gettext's messages: `printf` and `{name}` placeholders, and the `Plural-Forms` formula.

mod placeholders;
mod plural_forms;

use std::sync::Arc;

pub use placeholders::{Conversion, Flags, parse};
pub use plural_forms::PluralForms;

use crate::SyntaxError;
use crate::ast::{Arm, Key, Kind, Node, Operand, Pattern, Rule, Select};

/// Parses the forms of a plural entry into one message, in which the argument `count` chooses.
pub fn parse_plural(forms: &[String], flags: Flags, rule: &Arc<PluralForms>) -> Result<Pattern, SyntaxError> {
    if forms.is_empty() {
        return Err(SyntaxError::invalid("a plural entry needs msgstr[0]"));
    }
    let arm = |(index, form): (u32, &String)| {
        Ok(Arm { key: Key::Exact(index.into()), pattern: parse(form, Flags { counted: true, ..flags })? })
    };
    let select = Select {
        operand: Operand::Argument("count".into()),
        rule: Rule::Gettext(Arc::clone(rule)),
        arms: (0..).zip(forms).map(arm).collect::<Result<_, _>>()?,
        default: 0,
    };
    Ok([Node::new(Kind::Select(Box::new(select)), 0..0)].into())
}
