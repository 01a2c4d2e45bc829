//! The fields of a date pattern without their order or punctuation, and how far two sets of them are apart.

use server_sdk_syntax::style::DateStyle;

/// The letters of each kind of field, from the largest to the smallest. The first names the kind.
const KINDS: [&str; 11] = ["G", "y", "ML", "Ec", "d", "aB", "HhKk", "m", "s", "S", "vzO"];
pub(super) const MONTH: usize = 2;
pub(super) const WEEKDAY: usize = 3;
pub(super) const PERIOD: usize = 5;
pub(super) const HOUR: usize = 6;
pub(super) const MINUTE: usize = 7;
pub(super) const SECOND: usize = 8;
pub(super) const SUBSECOND: usize = 9;

/// A run of one letter in a pattern, such as `MMM`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Field {
    pub(in crate::format) letter: char,
    pub(in crate::format) width: u8,
}

impl Field {
    pub(in crate::format) fn kind(self) -> Option<usize> {
        KINDS.iter().position(|letters| letters.contains(self.letter))
    }

    pub(super) fn is_numeric(self) -> bool {
        "ydHhKkmsS".contains(self.letter) || ("ML".contains(self.letter) && self.width < 3)
    }

    /// Its place on a line where like fields stand close together. The figures are ICU's, so that the same
    /// pattern wins.
    fn position(self) -> i32 {
        let variant = match self.letter {
            'L' | 'K' | 'O' => 1,
            'c' | 'v' => 2,
            'B' => 3,
            'H' => 10,
            'k' => 11,
            _ => 0,
        };
        match self.width {
            width if self.is_numeric() => 256 + 16 * variant + i32::from(width),
            4 => -260 - 16 * variant,
            5 => -257 - 16 * variant,
            6 => -258 - 16 * variant,
            _ => -259 - 16 * variant,
        }
    }
}

/// A piece of a pattern.
#[derive(Clone, Copy)]
pub(in crate::format) enum PatternPart {
    Field(Field),
    Text(char),
}

/// Reads a pattern such as `d 'de' MMMM`.
pub(in crate::format) fn tokens(pattern: &str) -> Vec<PatternPart> {
    let (mut tokens, mut is_quoted) = (Vec::new(), false);
    let mut characters = pattern.chars().peekable();
    while let Some(letter) = characters.next() {
        if letter == '\'' && characters.next_if_eq(&'\'').is_none() {
            is_quoted = !is_quoted;
        } else if is_quoted || !letter.is_ascii_alphabetic() {
            tokens.push(PatternPart::Text(letter));
        } else {
            let repeats = std::iter::from_fn(|| characters.next_if_eq(&letter)).count();
            tokens.push(PatternPart::Field(Field { letter, width: 1 + repeats as u8 }));
        }
    }
    tokens
}

/// At most one field of each kind.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Skeleton(pub(super) [Option<Field>; KINDS.len()]);

impl Skeleton {
    pub(super) fn of_pattern(pattern: &[PatternPart]) -> Self {
        Self::of(pattern.iter().filter_map(|token| match token {
            PatternPart::Field(field) => Some(*field),
            PatternPart::Text(_) => None,
        }))
    }

    /// `hour` is the letter of the clock in use.
    pub(super) fn of_style(style: &DateStyle, hour: char) -> Self {
        // Up to three of these letters mean the same, and `Intl` asks with one.
        let name = |width| if width < 4 { u8::min(width, 1) } else { width };
        let (zone, zone_width) = style.zone.unwrap_or_default();
        let fields = [
            ('G', name(style.era)),
            ('y', style.year),
            ('M', style.month),
            ('E', name(style.weekday)),
            ('d', style.day),
            (hour, style.hour),
            ('m', style.minute),
            ('s', style.second),
            ('S', style.subsecond),
            (zone, name(zone_width)),
        ];
        Self::of(
            fields.into_iter().filter(|&(_, width)| width > 0).map(|(letter, width)| Field { letter, width }),
        )
    }

    /// A clock of twelve hours has a period of the day, and one of twenty-four has none.
    pub(in crate::format) fn of(fields: impl Iterator<Item = Field>) -> Self {
        let mut kinds = Self::default().0;
        for field in fields {
            if let Some(kind) = field.kind() {
                kinds[kind] = Some(field);
            }
        }
        match kinds[HOUR].map(|hour| hour.letter) {
            Some('h' | 'K') => _ = kinds[PERIOD].get_or_insert(Field { letter: 'a', width: 1 }),
            Some(_) => kinds[PERIOD] = None,
            None => {}
        }
        Self(kinds)
    }

    /// The plainest field of each kind.
    pub(super) fn single_fields() -> impl Iterator<Item = Field> {
        KINDS.iter().filter_map(|letters| letters.chars().next()).map(|letter| Field { letter, width: 1 })
    }

    /// The letter that names the kind of the smallest field.
    pub(super) fn smallest_kind(self) -> Option<&'static str> {
        Some(&KINDS[self.0.iter().rposition(Option::is_some)?][..1])
    }

    pub(in crate::format) fn is_empty(self) -> bool {
        self == Self::default()
    }

    /// Only the fields whose kind passes `keep`.
    pub(in crate::format) fn only(self, keep: impl Fn(usize) -> bool) -> Self {
        Self(std::array::from_fn(|kind| self.0[kind].filter(|_| keep(kind))))
    }

    /// Only the fields of a kind that `other` lacks.
    pub(super) fn without(self, other: Self) -> Self {
        self.only(|kind| other.0[kind].is_none())
    }

    /// The same fields, with no regard to padding.
    pub(super) fn unpadded(self) -> Self {
        let unpad = |field: Field| {
            let is_plain = field.is_numeric() || (field.width < 4 && !"MLc".contains(field.letter));
            if is_plain { Field { width: 1, ..field } } else { field }
        };
        Self(self.0.map(|field| field.map(unpad)))
    }

    /// A field too many is worse than a missing one, and that is worse than any difference in width.
    pub(in crate::format) fn distance(self, offered: Self) -> u32 {
        let apart = |pair| match pair {
            (None, None) => 0,
            (None, Some(_)) => 0x10000,
            (Some(_), None) => 0x1000,
            (Some(wanted), Some(offered)) => Field::position(wanted).abs_diff(Field::position(offered)),
        };
        self.0.into_iter().zip(offered.0).map(apart).sum()
    }
}
