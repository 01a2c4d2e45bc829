//! Chooses a locale's pattern for a date style, by the skeleton matching of Unicode's UTS #35 as `Intl` applies it.

use server_sdk_syntax::style::{DateStyle, HourCycle, Length};

use super::skeleton::{
    Field, HOUR, MINUTE, MONTH, PERIOD, PatternPart, SECOND, SUBSECOND, Skeleton, WEEKDAY, tokens,
};
use crate::format::cldr::Entries;

/// One of a locale's patterns.
struct LocalePattern {
    skeleton: Skeleton,
    pattern: Vec<PatternPart>,
    /// Whether the locale gave the pattern for this skeleton, and so chose its widths on purpose.
    is_listed: bool,
}

/// All the patterns that a locale has for one calendar.
pub(super) struct Patterns {
    entries: Entries,
    candidates: Vec<LocalePattern>,
}

impl Patterns {
    pub(in crate::format) fn new(entries: Entries) -> Self {
        let mut patterns = Self { entries, candidates: Vec::new() };
        let standard = [Length::Full, Length::Long, Length::Medium, Length::Short]
            .map(|length| ["date", "time"].map(|kind| patterns.standard(kind, length)));
        let candidates = &mut patterns.candidates;
        for pattern in Skeleton::single_fields()
            .map(|field| vec![PatternPart::Field(field)])
            .chain(standard.into_iter().flatten())
        {
            let skeleton = Skeleton::of_pattern(&pattern);
            if candidates.iter().all(|known| known.skeleton.unpadded() != skeleton.unpadded()) {
                candidates.push(LocalePattern { skeleton, pattern, is_listed: false });
            }
        }
        for (skeleton, pattern) in entries.under(':') {
            let skeleton = Skeleton::of_pattern(&tokens(skeleton));
            let listed = LocalePattern { skeleton, pattern: tokens(pattern), is_listed: true };
            match candidates.iter_mut().find(|known| known.skeleton == skeleton) {
                Some(known) => *known = listed,
                None => candidates.push(listed),
            }
        }
        // The first of two equally close patterns wins, and this is ICU's order.
        candidates.sort_by_key(|known| known.skeleton.0.iter().flatten().next().map(|field| field.letter));
        patterns
    }

    pub(super) fn for_style(&self, style: &DateStyle) -> Vec<PatternPart> {
        let hour = match style.hour_cycle {
            Some(HourCycle::H11) => 'K',
            Some(HourCycle::H12) => 'h',
            Some(HourCycle::H23) => 'H',
            Some(HourCycle::H24) => 'k',
            None => self.entries.get("hour").and_then(|letter| letter.chars().next()).unwrap_or('H'),
        };
        let on_clock =
            |field: Field| if field.kind() == Some(HOUR) { Field { letter: hour, ..field } } else { field };
        let pattern = match (style.date_length, style.time_length) {
            (None, None) => self.closest(Skeleton::of_style(style, hour)),
            (Some(date), None) => return self.standard("date", date),
            (date, Some(time)) => {
                let mut pattern = self.standard("time", time);
                if let Some(date) = date {
                    pattern = fill(&self.standard("join", date), &pattern, &self.standard("date", date));
                }
                let fields = Skeleton::of_pattern(&pattern);
                if fields.0[HOUR].is_none_or(|own| own.letter == hour) {
                    return pattern;
                }
                let fields = fields.only(|kind| kind != PERIOD).0.into_iter().flatten();
                self.closest(Skeleton::of(fields.map(on_clock)))
            }
        };
        map_fields(&pattern, on_clock)
    }

    fn standard(&self, kind: &str, length: Length) -> Vec<PatternPart> {
        tokens(self.entries.get(&format!("{kind}.{}", length.name())).unwrap_or_default())
    }

    /// One pattern that has all the fields, or else one for the date joined to one for the time.
    fn closest(&self, wanted: Skeleton) -> Vec<PatternPart> {
        let (date, time) = (wanted.only(|kind| kind < PERIOD), wanted.only(|kind| kind >= PERIOD));
        let is_covered = self.nearest(wanted).is_some_and(|found| wanted.without(found.skeleton).is_empty());
        if is_covered || date.is_empty() || time.is_empty() {
            return self.assembled(wanted);
        }
        let length = match wanted.0[MONTH].map(|month| month.width) {
            Some(4) if wanted.0[WEEKDAY].is_some() => Length::Full,
            Some(4) => Length::Long,
            Some(3) => Length::Medium,
            _ => Length::Short,
        };
        fill(&self.standard("join", length), &self.assembled(time), &self.assembled(date))
    }

    fn nearest(&self, wanted: Skeleton) -> Option<&LocalePattern> {
        // Between equals, the one that has the larger fields.
        let has = |known: &LocalePattern| {
            let mut has = known.skeleton.0.map(|field| field.is_some());
            has.reverse();
            has
        };
        self.candidates.iter().min_by_key(|known| (wanted.distance(known.skeleton), has(known)))
    }

    /// The nearest pattern, with the fields that it lacks appended.
    fn assembled(&self, wanted: Skeleton) -> Vec<PatternPart> {
        let (mut pattern, mut missing) = (Vec::new(), wanted.only(|kind| kind != SUBSECOND));
        while let Some(found) = self.nearest(missing)
            && let Some(kind) = missing.without(missing.without(found.skeleton)).smallest_kind()
        {
            let part = map_fields(&found.pattern, |field| adjusted(field, found, wanted));
            let template = self.entries.get(&format!("append.{kind}")).unwrap_or("{0} {1}");
            pattern = if pattern.is_empty() { part } else { fill(&tokens(template), &pattern, &part) };
            missing = missing.without(found.skeleton);
        }
        let seconds =
            pattern.iter().position(|token| matches!(token, PatternPart::Field(Field { letter: 's', .. })));
        if let (Some(at), Some(fraction)) = (seconds, wanted.0[SUBSECOND]) {
            pattern.insert(at + 1, PatternPart::Field(fraction));
        }
        pattern
    }
}

/// A field of a pattern, in the width that was asked for unless the locale knows better.
fn adjusted(field: Field, from: &LocalePattern, wanted: Skeleton) -> Field {
    let Some((kind, asked)) = field.kind().and_then(|kind| Some((kind, wanted.0[kind]?))) else {
        return field;
    };
    let width = if asked.letter == 'E' { asked.width.max(3) } else { asked.width };
    let is_deliberate = from.skeleton.0[kind].is_some_and(|listed| {
        from.is_listed && (listed.width == width || listed.is_numeric() != field.is_numeric())
    });
    Field {
        letter: if matches!(kind, MONTH | WEEKDAY | HOUR) { field.letter } else { asked.letter },
        width: if is_deliberate || matches!(kind, MINUTE | SECOND) { field.width } else { width },
    }
}

fn map_fields(pattern: &[PatternPart], change: impl Fn(Field) -> Field) -> Vec<PatternPart> {
    let changed = pattern.iter().map(|&token| match token {
        PatternPart::Field(field) => PatternPart::Field(change(field)),
        PatternPart::Text(_) => token,
    });
    changed.collect()
}

/// Puts two patterns in the places `{0}` and `{1}` of a third.
fn fill(mut template: &[PatternPart], first: &[PatternPart], second: &[PatternPart]) -> Vec<PatternPart> {
    let mut filled = Vec::new();
    loop {
        template = match template {
            [PatternPart::Text('{'), PatternPart::Text(place), PatternPart::Text('}'), rest @ ..] => {
                filled.extend(if *place == '0' { first } else { second });
                rest
            }
            [token, rest @ ..] => {
                filled.push(*token);
                rest
            }
            [] => return filled,
        };
    }
}
