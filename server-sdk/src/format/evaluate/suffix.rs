//! Which of i18next's keys a call means: `item_one`, `item_ordinal_two` or `item_male`.

use server_sdk_catalog::key::joined;

use crate::format::{Args, Formatter, Value};

/// Calls `get` with each suffix that `count`, `ordinal` and `context` add to `key`, in i18next's order.
#[inline]
pub(crate) fn suffixed<T>(
    key: &str,
    args: &Args<'_>,
    formatter: &Formatter,
    get: impl Fn(&str) -> Option<T>,
) -> Option<T> {
    let count = args.get("count").and_then(Value::as_number);
    let is_ordinal = args.get("ordinal").is_some_and(|flag| flag.plain() == "true");
    let counted = |separator: &str, context: &str| {
        let count = count?;
        let category = formatter.category(count, is_ordinal, None);
        let suffixes = [
            (!is_ordinal && count.to_f64() == 0.0).then_some(["_zero", ""]),
            is_ordinal.then_some(["_ordinal_", category]),
            Some(["_", category]),
            (category != "one").then_some(["_plural", ""]),
        ];
        suffixes.into_iter().flatten().find_map(|[a, b]| joined(&[key, separator, context, a, b], &get))
    };
    let context = args.get("context").map(|context| context.plain()).filter(|context| !context.is_empty());
    let in_context =
        context.and_then(|context| counted("_", &context).or_else(|| joined(&[key, "_", &context], &get)));
    in_context.or_else(|| counted("", ""))
}
