//! The conversions of `printf`, Python and Rust, which know no locale.

use server_sdk_syntax::gettext::{Align, Conversion, MAX_WIDTH};

use crate::format::{Args, Number, Value};

/// The conversion with the width and the precision that `*` takes from the arguments.
pub(super) fn with_stars(conversion: &Conversion, args: &Args<'_>) -> Conversion {
    let [width, precision] = conversion.starred.map(|position| {
        let number = args.get(itoa::Buffer::new().format(position?))?.as_number()?.to_f64();
        Some((number.abs().min(MAX_WIDTH.into()) as u8, number < 0.0))
    });
    Conversion {
        width: width.map_or(conversion.width, |(width, _)| width),
        align: if let Some((_, true)) = width { Align::Left } else { conversion.align },
        precision: precision
            .map_or(conversion.precision, |(digits, is_negative)| (!is_negative).then_some(digits)),
        ..*conversion
    }
}

pub(super) fn write(out: &mut String, value: &Value<'_>, conversion: &Conversion) {
    let Conversion { letter, precision, .. } = *conversion;
    let takes_text = "sqc".contains(letter) || letter == 'v' && !value.is_number();
    let number = value.as_number().filter(|_| !takes_text);
    let (prefix, body) = match number {
        Some(number) => numeric(number, value, conversion),
        None => (String::new(), text(value, letter, precision.filter(|_| takes_text))),
    };
    // Text that stands in for a number is padded as text.
    let is_zero_padded_text = number.is_none() && conversion.align == Align::AfterSign;
    let fill = conversion.fill.filter(|_| !is_zero_padded_text).unwrap_or(' ');
    let missing = usize::from(conversion.width).saturating_sub(prefix.len() + body.chars().count());
    let (before, between) = match conversion.align {
        Align::Left => (0, 0),
        Align::ByType if number.is_none() => (0, 0),
        Align::Right | Align::ByType => (missing, 0),
        Align::Center => (missing / 2, 0),
        Align::AfterSign => (0, missing),
    };
    let padding = |count| std::iter::repeat_n(fill, count);
    let all = padding(before).chain(prefix.chars()).chain(padding(between)).chain(body.chars());
    out.extend(all.chain(padding(missing - before - between)));
}

fn text(value: &Value<'_>, letter: char, length: Option<u8>) -> String {
    let code_point = value.as_number().filter(|_| letter == 'c' && value.is_number());
    if let Some(character) = code_point.and_then(|code| char::from_u32(code.to_f64() as u32)) {
        return character.into();
    }
    let text: String = value.plain().chars().take(length.map_or(usize::MAX, usize::from)).collect();
    if letter == 'q' { format!("{text:?}") } else { text }
}

/// The sign and the mark of the base, and then the digits.
fn numeric(number: Number<'_>, value: &Value<'_>, conversion: &Conversion) -> (String, String) {
    let (Conversion { letter, precision, alternate, .. }, real) = (*conversion, number.to_f64());
    let (size, decimals) = (real.abs(), precision.map_or(6, usize::from));
    let plain = value.plain();
    let written = plain.trim().trim_start_matches(['-', '+']);
    let whole = written.split('.').next().unwrap_or_default();
    let (base, digits) = match (letter, whole.parse::<u128>()) {
        _ if !real.is_finite() => ("", if real.is_nan() { "nan" } else { "inf" }.to_owned()),
        ('x', Ok(integer)) => ("0x", format!("{integer:x}")),
        ('X', Ok(integer)) => ("0X", format!("{integer:X}")),
        ('o', Ok(integer)) => ("0", format!("{integer:o}")),
        ('b', Ok(integer)) => ("0b", format!("{integer:b}")),
        ('f', _) => ("", format!("{size:.decimals$}")),
        ('%', _) => ("", format!("{:.decimals$}%", size * 100.0)),
        ('e' | 'E', _) => ("", scientific(size, decimals, letter, false)),
        ('g' | 'G', _) => ("", general(size, decimals.max(1), if letter == 'g' { 'e' } else { 'E' })),
        // Rust's `{:.2}`. Python's means two significant digits, and is far rarer.
        ('v', _) if precision.is_some() => ("", format!("{size:.decimals$}")),
        ('v', _) => ("", written.to_owned()),
        _ => ("", whole.to_owned()),
    };
    let least_digits = precision.filter(|_| "dxXob".contains(letter)).map_or(0, usize::from);
    let digits = format!("{digits:0>least_digits$}");
    let is_negative = real < 0.0 && !(letter == 'd' && whole == "0");
    let sign = if is_negative { Some('-') } else { conversion.sign };
    let prefix = sign.into_iter().chain(if alternate { base } else { "" }.chars()).collect();
    (prefix, conversion.grouping.map_or_else(|| digits.clone(), |separator| grouped(&digits, separator)))
}

/// `1.5e+03`
fn scientific(size: f64, decimals: usize, mark: char, trims: bool) -> String {
    let written = format!("{size:.decimals$e}");
    let (significand, exponent) = written.split_once('e').unwrap_or((&written, "0"));
    format!(
        "{}{mark}{:+03}",
        if trims { trimmed(significand) } else { significand },
        exponent.parse::<i32>().unwrap_or(0)
    )
}

/// `%g`: so many significant digits, with an exponent only for a number that is very large or very small.
fn general(size: f64, digits: usize, mark: char) -> String {
    let rounded = format!("{size:.*e}", digits - 1);
    let exponent =
        rounded.split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok()).unwrap_or(0);
    match usize::try_from(digits as i32 - 1 - exponent) {
        Ok(decimals) if exponent >= -4 => trimmed(&format!("{size:.decimals$}")).to_owned(),
        _ => scientific(size, digits - 1, mark, true),
    }
}

fn trimmed(decimal: &str) -> &str {
    if decimal.contains('.') { decimal.trim_end_matches('0').trim_end_matches('.') } else { decimal }
}

fn grouped(digits: &str, separator: char) -> String {
    let (whole, rest) =
        digits.split_at(digits.find(|next: char| !next.is_ascii_digit()).unwrap_or(digits.len()));
    let separated = whole.chars().enumerate().flat_map(|(index, digit)| {
        (index > 0 && (whole.len() - index) % 3 == 0).then_some(separator).into_iter().chain([digit])
    });
    separated.chain(rest.chars()).collect()
}
