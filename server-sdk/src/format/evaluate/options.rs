//! What i18next lets a call pass beside plain arguments: objects, and the options of a format.

use server_sdk_syntax::ast::Format;
use server_sdk_syntax::i18next::IntlFormat;

use crate::format::messages::value::Repr;
use crate::format::{Args, Argument, Value};

/// `user.name`, where the argument `user` is a JSON object, or `items.0`, where `items` is a list.
#[cold]
pub(super) fn member(args: &Args<'_>, path: &str) -> Option<Value<'static>> {
    let (name, rest) = path.split_once('.')?;
    let json = match &args.get(name)?.0 {
        // An object is passed as its JSON.
        Repr::Text(text) if text.starts_with('{') => serde_json::from_str(text).ok()?,
        Repr::List(items) => serde_json::to_value(items).ok()?,
        _ => return None,
    };
    let found = rest.split('.').try_fold(&json, |json: &serde_json::Value, step| {
        json.get(step).or_else(|| json.get(step.parse::<usize>().ok()?))
    })?;
    Some(found.to_value().into_owned())
}

/// The format with the options that the call passes, by their own names or under `formatParams.argument`.
pub(super) fn format(intl: &IntlFormat, argument: &str, args: &Args<'_>) -> Option<Format> {
    let named = args.iter().filter(|(name, _)| *name != argument && intl.takes(name));
    let mut options: Vec<(String, String)> =
        named.map(|(name, value)| (name.to_owned(), value.to_string())).collect();
    if args.get("formatParams").is_some() {
        let own = member(args, &format!("formatParams.{argument}"))
            .map(|json| json.to_string())
            .unwrap_or_default();
        for (name, value) in serde_json::from_str::<serde_json::Map<_, _>>(&own).into_iter().flatten() {
            options.retain(|(known, _)| *known != name);
            options.push((name, value.to_value().to_string()));
        }
    }
    let options: Vec<(&str, &str)> = options.iter().map(|(name, value)| (&**name, &**value)).collect();
    if options.is_empty() { None } else { intl.with(&options) }
}
