//! i18next's built-in formats, whose options a call can add to.

use crate::SyntaxError;
use crate::ast::Format;
use crate::style::{DateStyle, ListStyle, NumberStyle, RelativeStyle};

/// One of i18next's built-in formats, with the options that the message gives it.
#[derive(Clone, Debug, PartialEq)]
pub struct IntlFormat {
    pub(crate) kind: &'static str,
    pub(crate) options: Vec<(Box<str>, Box<str>)>,
    /// The format when a call adds no option.
    pub as_written: Format,
}

impl IntlFormat {
    /// Whether an argument of this name is one of the format's options.
    pub fn takes(&self, name: &str) -> bool {
        let names = match self.kind {
            "datetime" => {
                "dateStyle timeStyle timeZone timeZoneName hour12 hourCycle era year month day weekday hour minute second"
            }
            "relativetime" => "range numeric style",
            "list" => "type style",
            _ if name.ends_with("Digits") => {
                return name.starts_with("minimum") || name.starts_with("maximum");
            }
            _ => {
                "style currency currencyDisplay currencySign unit unitDisplay notation compactDisplay useGrouping signDisplay roundingMode"
            }
        };
        names.split(' ').any(|known| known == name)
    }

    /// The format with the options of a call in place of its own. `None` if they make no valid format.
    pub fn with(&self, added: &[(&str, &str)]) -> Option<Format> {
        let own = self.options.iter().map(|(name, value)| (&**name, &**value));
        let kept = own.filter(|(name, _)| added.iter().all(|(other, _)| other != name));
        resolve(self.kind, &kept.chain(added.iter().copied()).collect::<Vec<_>>()).ok()
    }
}

pub(crate) fn resolve(kind: &str, options: &[(&str, &str)]) -> Result<Format, SyntaxError> {
    Ok(match kind {
        "number" => NumberStyle::from_intl(options)?.into(),
        "currency" => NumberStyle::from_intl(&[options, &[("style", "currency")]].concat())?.into(),
        "datetime" => DateStyle::from_intl(options)?.into(),
        "relativetime" => Format::Relative(RelativeStyle::from_intl(options)?),
        _ => Format::List(ListStyle::from_intl(options)?),
    })
}
