//! How `printf`, Python and Rust say that a value is to be laid out.

use crate::SyntaxError;
use crate::cursor::Cursor;

/// The widest field and the longest fraction that a conversion may ask for.
pub const MAX_WIDTH: u8 = 100;

/// A conversion such as `%05.2f` or `{:>8,}`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Conversion {
    /// One of `s`, `q`, `c`, `d`, `b`, `o`, `x`, `X`, `f`, `e`, `E`, `g`, `G` and `%`, or `v` for the value as it is.
    pub letter: char,
    /// The least number of characters.
    pub width: u8,
    /// Digits of a fraction or of an integer, or characters of a text.
    pub precision: Option<u8>,
    /// The positional arguments that give the width and the precision, for `%*.*f`.
    pub starred: [Option<u8>; 2],
    /// What pads it, unless that is a space.
    pub fill: Option<char>,
    /// Where the padding goes.
    pub align: Align,
    /// What stands before a positive number: `+` or a space.
    pub sign: Option<char>,
    /// `#`: put `0x` or the like before an integer.
    pub alternate: bool,
    /// What separates thousands.
    pub grouping: Option<char>,
}

/// Where the padding of a [`Conversion`] goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    /// Before the value.
    #[default]
    Right,
    /// After it.
    Left,
    /// On both sides.
    Center,
    /// Between a number's sign and its digits.
    AfterSign,
    /// Before a number, and after a text.
    ByType,
}

/// Reads what follows the `%` and the name of a `printf` placeholder. `None` means that it is only text.
pub(crate) fn printf(
    cursor: &mut Cursor<'_>,
    position: &mut usize,
) -> Result<Option<Conversion>, SyntaxError> {
    let (start, mut taken) = (cursor.at, *position);
    let flags = cursor.take_while(|next| matches!(next, '-' | '+' | '0' | '#' | '\'' | ' '));
    let mut star = |cursor: &mut Cursor<'_>| {
        cursor.eat("*").then(|| taken += 1).and_then(|()| u8::try_from(taken - 1).ok())
    };
    let (width_star, width) = (star(cursor), digits(cursor));
    let has_precision = cursor.eat(".");
    let (precision_star, precision) =
        if has_precision { (star(cursor), Some(digits(cursor))) } else { (None, None) };
    // C's `%<PRIu64>`, as xgettext writes it.
    let is_macro = cursor.eat("<PRI");
    cursor.take_while(|next| matches!(next, 'h' | 'l' | 'L' | 'j' | 'z' | 't'));
    let letter = match cursor.bump() {
        Some('s' | 'r' | '@') => 's',
        Some('d' | 'i' | 'u') => 'd',
        Some('F') => 'f',
        Some(letter @ ('v' | 'q' | 'c' | 'b' | 'o' | 'x' | 'X' | 'f' | 'e' | 'E' | 'g' | 'G')) => letter,
        _ => return Ok(None),
    };
    if is_macro {
        cursor.take_while(|next| next.is_ascii_alphanumeric());
        cursor.eat(">");
    }
    // In "100% sure" the sign is followed by a word.
    if flags.ends_with(' ')
        && width.is_empty()
        && !has_precision
        && cursor.peek().is_some_and(char::is_alphabetic)
    {
        return Ok(None);
    }
    *position = taken;
    let has_zeros = flags.contains('0') && !flags.contains('-') && !"sqc".contains(letter);
    Ok(Some(Conversion {
        letter,
        width: size(width, start, cursor)?,
        precision: precision.map(|digits| size(digits, start, cursor)).transpose()?,
        starred: [width_star, precision_star],
        fill: has_zeros.then_some('0'),
        align: if flags.contains('-') {
            Align::Left
        } else if has_zeros {
            Align::AfterSign
        } else {
            Align::Right
        },
        sign: ['+', ' '].into_iter().find(|&sign| flags.contains(sign)),
        alternate: flags.contains('#'),
        grouping: None,
    }))
}

/// Reads what follows the `:` in braces, by the rules that Python and Rust share. `None` means that it is none.
pub(crate) fn format_spec(cursor: &mut Cursor<'_>) -> Result<Option<Conversion>, SyntaxError> {
    let start = cursor.at;
    let alignment = |mark: Option<char>| match mark? {
        '<' => Some(Align::Left),
        '>' => Some(Align::Right),
        '^' => Some(Align::Center),
        '=' => Some(Align::AfterSign),
        _ => None,
    };
    let has_fill = cursor.peek() != Some('}') && alignment(cursor.rest().chars().nth(1)).is_some();
    let fill = if has_fill { cursor.bump() } else { None };
    let align = alignment(cursor.peek()).inspect(|_| _ = cursor.bump());
    let sign = one_of(cursor, "+- ").filter(|&sign| sign != '-');
    let (_is_zero_unsigned, alternate, has_zeros) = (cursor.eat("z"), cursor.eat("#"), cursor.eat("0"));
    let (width, grouping) = (digits(cursor), one_of(cursor, ",_"));
    let precision = cursor.eat(".").then(|| digits(cursor));
    let letter = match one_of(cursor, "sbcdoxXnfFeEgG%?") {
        Some('F') => 'f',
        None | Some('n' | '?') => 'v',
        Some(letter) => letter,
    };
    if cursor.peek() != Some('}') {
        return Ok(None);
    }
    Ok(Some(Conversion {
        letter,
        width: size(width, start, cursor)?,
        precision: precision.map(|digits| size(digits, start, cursor)).transpose()?,
        starred: [None; 2],
        fill: fill.or(has_zeros.then_some('0')),
        align: align.unwrap_or(if has_zeros { Align::AfterSign } else { Align::ByType }),
        sign,
        alternate,
        grouping,
    }))
}

fn digits<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    cursor.take_while(|next| next.is_ascii_digit())
}

fn one_of(cursor: &mut Cursor<'_>, allowed: &str) -> Option<char> {
    cursor.peek().filter(|&next| allowed.contains(next)).and_then(|_| cursor.bump())
}

fn size(digits: &str, start: usize, cursor: &Cursor<'_>) -> Result<u8, SyntaxError> {
    let size = if digits.is_empty() { Some(0) } else { digits.parse().ok() };
    size.filter(|&size| size <= MAX_WIDTH).ok_or_else(|| {
        SyntaxError::unsupported(format!("a width or precision is over the limit of {MAX_WIDTH}"))
            .at(start..cursor.at)
    })
}
