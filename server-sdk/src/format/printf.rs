//! The conversions of `printf`, which know no locale.

use server_sdk_syntax::gettext::Conversion;

use super::Value;
use super::number::Number;

pub(super) fn write(out: &mut String, value: &Value<'_>, conversion: &Conversion) {
    let Conversion { letter, precision, left, zeros, plus, .. } = *conversion;
    let number = Number::of(value).filter(|_| letter != 's');
    let text = match (number, letter) {
        (None, _) => value
            .plain()
            .chars()
            .take(precision.filter(|_| letter == 's').map_or(usize::MAX, usize::from))
            .collect(),
        (Some(number), 'f') => format!("{:.*}", precision.map_or(6, usize::from), number.to_f64()),
        (Some(Number::Integer(integer)), 'x' | 'X' | 'o') => {
            let (sign, size) = (if integer < 0 { "-" } else { "" }, integer.unsigned_abs());
            match letter {
                'x' => format!("{sign}{size:x}"),
                'X' => format!("{sign}{size:X}"),
                _ => format!("{sign}{size:o}"),
            }
        }
        (Some(_), _) => value.plain().split('.').next().unwrap_or_default().to_owned(),
    };
    let (sign, digits) = match text.strip_prefix('-') {
        Some(digits) if number.is_some() => ("-", digits),
        _ => (if plus && number.is_some() { "+" } else { "" }, text.as_str()),
    };
    let missing = usize::from(conversion.width).saturating_sub(sign.len() + digits.chars().count());
    match (left, zeros && number.is_some()) {
        (true, _) => out.extend([sign, digits, &" ".repeat(missing)]),
        (false, true) => out.extend([sign, &"0".repeat(missing), digits]),
        (false, false) => out.extend([&" ".repeat(missing), sign, digits]),
    }
}
