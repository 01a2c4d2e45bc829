//! What Flutter's ARB says of a message beside its text: `"@key": {"placeholders": {…}}`.

use std::collections::BTreeMap;

use crate::tree::Tree;

/// By key and argument: the ICU type and style that its format stands for, or the format's name if none does.
pub(crate) type Styles = BTreeMap<String, BTreeMap<String, Result<String, String>>>;

pub(crate) fn styles(root: &Tree<'_>) -> Styles {
    let of_message = |metadata: &Tree<'_>| {
        let placeholders = metadata.member("placeholders").map_or(&[][..], Tree::members).iter();
        let style = |placeholder: &Tree<'_>| {
            let format = placeholder.text_of("format")?;
            Some(icu_style(format, placeholder).ok_or_else(|| format.to_owned()))
        };
        placeholders
            .filter_map(|(name, placeholder)| Some((name.to_string(), style(placeholder)?)))
            .collect::<BTreeMap<_, _>>()
    };
    let described = root
        .members()
        .iter()
        .filter_map(|(name, tree)| Some((name.strip_prefix('@')?.to_owned(), of_message(tree))));
    described.filter(|(_, styles)| !styles.is_empty()).collect()
}

fn icu_style(format: &str, placeholder: &Tree<'_>) -> Option<String> {
    if placeholder.text_of("type") == Some("DateTime") {
        // A custom format fixes the order of its fields, which a skeleton leaves to the locale.
        let is_skeleton = format.chars().all(|letter| letter.is_ascii_alphabetic() || letter == '+');
        let is_custom = placeholder.text_of("isCustomDateFormat") == Some("true");
        return (is_skeleton && !is_custom).then(|| format!("date, ::{}", format.replace('+', "")));
    }
    let option = |name| placeholder.member("optionalParameters")?.text_of(name);
    let currency = |usual_width: &str| {
        let by_symbol = [("$", "USD"), ("€", "EUR"), ("£", "GBP"), ("¥", "JPY"), ("₹", "INR")];
        match option("symbol") {
            Some(symbol) => by_symbol
                .iter()
                .find(|(known, _)| *known == symbol)
                .map(|(_, code)| format!("currency/{code} unit-width-narrow")),
            None => option("name")
                .filter(|code| code.len() == 3)
                .map(|code| format!("currency/{code} {usual_width}")),
        }
    };
    let skeleton = match format {
        "decimalPattern" | "decimalPatternDigits" => "group-auto".to_owned(),
        "percentPattern" | "decimalPercentPattern" => "percent".to_owned(),
        "scientificPattern" => "scientific".to_owned(),
        "compact" => "compact-short @##".to_owned(),
        "compactLong" => "compact-long @##".to_owned(),
        "currency" => currency("unit-width-iso-code")?,
        "simpleCurrency" => currency("unit-width-narrow")?,
        "compactCurrency" => currency("unit-width-iso-code")? + " compact-short @##",
        "compactSimpleCurrency" => currency("unit-width-narrow")? + " compact-short @##",
        _ => return None,
    };
    let digits = option("decimalDigits").and_then(|digits| digits.parse::<u8>().ok());
    Some(format!(
        "number, ::{skeleton}{}",
        digits.map(|digits| format!(" .{}", "0".repeat(digits.into()))).unwrap_or_default()
    ))
}

/// `text` with each `{name}` that has a style written as `{name, number, …}`, or the format that has none.
pub(crate) fn restyle<'s>(
    text: &str,
    styles: &'s BTreeMap<String, Result<String, String>>,
) -> Result<String, &'s str> {
    let mut parts = text.split('{');
    let (mut restyled, mut depth) = (parts.next().unwrap_or_default().to_owned(), 0_usize);
    for part in parts {
        // Braces open an argument and a branch in turn, and a branch can be a word that is also a name.
        let argument = part.split_once('}').filter(|_| depth % 2 == 0);
        match argument.and_then(|(name, rest)| Some((name, styles.get(name.trim())?, rest))) {
            Some((name, style, rest)) => {
                restyled.extend(["{", name, ", ", style.as_ref().map_err(String::as_str)?, "}", rest])
            }
            None => restyled.extend(["{", part]),
        }
        depth = (depth + 1).saturating_sub(part.matches('}').count());
    }
    Ok(restyled)
}

/// Whether an ARB file was written for Flutter's `use-escaping`, which has every apostrophe doubled.
pub(crate) fn uses_escaping(text: &str) -> bool {
    let inside_word = |mark: &str| {
        let parts = text.split(mark);
        parts
            .clone()
            .zip(parts.skip(1))
            .any(|(a, b)| a.ends_with(char::is_alphabetic) && b.starts_with(char::is_alphabetic))
    };
    (inside_word("''") || text.contains("'{'")) && !inside_word("'")
}
