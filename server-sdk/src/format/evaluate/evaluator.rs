//! The one evaluator, for messages of every syntax.

mod language;

use std::borrow::Cow;
use std::ops::Range;

use server_sdk_syntax::ast::{Format, Kind, Node, Operand, Placeholder, Reference, Rule, Select};
use server_sdk_syntax::style::ListStyle;

use super::choose::choose;
use super::suffix::suffixed;
use super::{options, printf, pseudo};
use crate::format::messages::value::{Repr, Value};
use crate::format::numbers::number::Number;
use crate::format::{Args, Argument, DefaultText, Failure, Formatter, Message, Segment, Settings, TimeZone};

/// References can multiply without making any text, so their number has a bound of its own.
const MAX_REFERENCES: u32 = 1000;

/// A compiled message.
#[derive(Clone, Copy)]
pub(crate) enum Body<'a> {
    Text(&'a str),
    Segments(&'a str, &'a [Segment]),
    Pattern(&'a [Node]),
}

impl<'a> Body<'a> {
    /// The names of the arguments that it uses.
    pub(crate) fn arguments(self) -> Vec<&'a str> {
        match self {
            Self::Text(_) => Vec::new(),
            Self::Segments(source, segments) => segments
                .iter()
                .filter(|segment| segment.is_argument)
                .map(|segment| &source[segment.range()])
                .collect(),
            Self::Pattern(pattern) => server_sdk_syntax::usage::arguments(pattern).into_keys().collect(),
        }
    }

    /// What `key` means in the text that a message carries.
    pub(crate) fn in_default(
        text: &'a DefaultText,
        key: &str,
        args: &Args<'_>,
        formatter: &Formatter,
    ) -> Option<Self> {
        let get = |key: &str| text.pattern(key);
        suffixed(key, args, formatter, get).or_else(|| get(key)).map(|pattern| Self::Pattern(pattern))
    }
}

/// Where a message stands: its language, and the messages that it can refer to.
pub(crate) trait Scope {
    /// The language of the message, whose plural rules it follows.
    fn formatter(&self) -> &Formatter;

    /// How its numbers, dates and lists are written.
    fn formats(&self) -> &Formatter {
        self.formatter()
    }

    /// Whether it is a tenant's text. That fails for any missing argument, since the base's text stands behind it.
    fn is_override(&self) -> bool {
        false
    }

    /// Calls `visit` with the message that `key` means from here.
    fn refer(&self, key: &str, _args: &Args<'_>, _visit: &mut Visit<'_>) -> Result<(), Failure> {
        Err(Failure::new(format_args!("it refers to {key:?}, which does not exist")))
    }

    /// Calls `visit` with each text for a message that is an argument here, until one succeeds. If none does, returns
    /// what is to be shown instead.
    fn nest(&self, message: &Message<'_>, _visit: &mut Visit<'_>) -> Option<String> {
        Some(message.key().to_owned())
    }
}

pub(crate) type Visit<'v> = dyn FnMut(Body<'_>, &dyn Scope) -> Result<(), Failure> + 'v;

impl Scope for Formatter {
    fn formatter(&self) -> &Formatter {
        self
    }
}

/// Where text is written.
pub(crate) struct Sink<'o> {
    pub(crate) text: &'o mut String,
    /// Collects the ranges that came from arguments, when the text is to be read for tags.
    pub(crate) opaque: Option<&'o mut Vec<Range<usize>>>,
}

pub(crate) struct Evaluator<'e, 'o> {
    out: &'e mut Sink<'o>,
    settings: &'e Settings,
    #[cfg_attr(not(feature = "datetime"), expect(dead_code))]
    zone: &'e TimeZone,
    /// For the pseudo-locale: whether the text so far ends inside a tag.
    pseudo: Option<bool>,
    end: usize,
    depth: usize,
    references: u32,
    /// Something that did not stop the message, but should be reported.
    pub(crate) warning: Option<Failure>,
}

#[derive(Clone, Copy)]
struct Bindings<'f, 'a> {
    args: &'f Args<'a>,
    scope: &'f dyn Scope,
    pound: Option<Number<'f>>,
}

impl<'e, 'o> Evaluator<'e, 'o> {
    #[inline]
    pub(crate) fn new(
        out: &'e mut Sink<'o>,
        settings: &'e Settings,
        zone: &'e TimeZone,
        pseudo: bool,
    ) -> Self {
        let end = out.text.len().saturating_add(settings.max_length);
        Self {
            out,
            settings,
            zone,
            pseudo: pseudo.then_some(false),
            end,
            depth: 0,
            references: 0,
            warning: None,
        }
    }

    /// Appends a message to the output. After a failure the output is as it was.
    #[inline]
    pub(crate) fn message(
        &mut self,
        body: Body<'_>,
        args: &Args<'_>,
        scope: &dyn Scope,
    ) -> Result<(), Failure> {
        let start = self.out.text.len();
        match self.body(body, Bindings { args, scope, pound: None }) {
            Ok(()) if self.pseudo.is_some() => self.bracket(start),
            Ok(()) => {}
            Err(failure) => {
                self.out.truncate(start);
                return Err(failure);
            }
        }
        Ok(())
    }

    fn value(&mut self, value: &Value<'_>, format: &Format, formatter: &Formatter) -> Result<(), Failure> {
        let out = &mut *self.out.text;
        let number = || value.as_number().ok_or_else(|| Failure::new("an argument is not a number"));
        match (format, &value.0) {
            (Format::Localized, Repr::List(_)) => formatter.write_list(out, value, ListStyle::default()),
            (Format::Localized, _) if value.is_number() => formatter.write_decimal(out, number()?),
            #[cfg(feature = "datetime")]
            (Format::Localized, Repr::Moment(_)) => {
                formatter.write_date(out, value, &server_sdk_syntax::style::DateStyle::DATE, self.zone)
            }
            (Format::Plain | Format::Localized, _) => {
                value.write_plain(out);
                Ok(())
            }
            (Format::Printf(conversion), _) => {
                printf::write(out, value, conversion);
                Ok(())
            }
            (Format::Number(style), _) => formatter.write_number(out, number()?, style),
            (Format::List(style), _) => formatter.write_list(out, value, *style),
            #[cfg(feature = "datetime")]
            (Format::Date(style), _) => formatter.write_date(out, value, style, self.zone),
            #[cfg(not(feature = "datetime"))]
            (Format::Date(_), _) => Err(Failure::new("dates need the `datetime` feature of server-sdk")),
            #[cfg(feature = "units")]
            (Format::Relative(style), _) => formatter.write_relative(out, number()?, *style),
            #[cfg(not(feature = "units"))]
            (Format::Relative(_), _) => {
                Err(Failure::new("relative times need the `units` feature of server-sdk"))
            }
            (Format::Intl(intl), _) => self.value(value, &intl.as_written, formatter),
            (Format::Named(named), _) => {
                let defined = self.settings.formats.get(&named.0);
                if defined.is_none() {
                    self.warning =
                        Some(Failure::new(format_args!("the app defines no format named {:?}", named.0)));
                }
                self.value(value, defined.unwrap_or(&named.1), formatter)
            }
        }
    }

    #[inline]
    fn body(&mut self, body: Body<'_>, bindings: Bindings<'_, '_>) -> Result<(), Failure> {
        match body {
            Body::Text(text) => {
                self.text(text);
                self.check_length()
            }
            Body::Segments(source, segments) => segments.iter().try_for_each(|segment| {
                let piece = &source[segment.range()];
                if segment.is_argument {
                    self.named(piece, &Format::Plain, bindings)?;
                } else {
                    self.text(piece);
                }
                self.check_length()
            }),
            Body::Pattern(pattern) => self.pattern(pattern, bindings),
        }
    }

    fn pattern(&mut self, pattern: &[Node], bindings: Bindings<'_, '_>) -> Result<(), Failure> {
        for node in pattern {
            match &node.kind {
                Kind::Text(text) => self.text(text),
                Kind::Quoted(text) => self.out.push_opaque(text),
                Kind::Pound => match bindings.pound {
                    Some(number) => bindings.scope.formats().write_decimal(self.out.text, number)?,
                    None => self.text("#"),
                },
                Kind::Placeholder(placeholder) => self.placeholder(placeholder, bindings)?,
                Kind::Select(select) => self.select(select, bindings)?,
            }
            self.check_length()?;
        }
        Ok(())
    }

    #[inline]
    fn text(&mut self, text: &str) {
        match &mut self.pseudo {
            None => self.out.text.push_str(text),
            Some(in_tag) => pseudo::write(self.out.text, text, in_tag),
        }
    }

    #[inline]
    fn placeholder(&mut self, placeholder: &Placeholder, bindings: Bindings<'_, '_>) -> Result<(), Failure> {
        let Placeholder { operand, format } = placeholder;
        match (operand, format) {
            (Operand::Argument(name), _) => self.named(name, format, bindings),
            (Operand::Pattern(pattern), Format::Plain | Format::Localized) => {
                self.deeper(|this| this.pattern(pattern, bindings))
            }
            (Operand::Reference(reference), Format::Plain | Format::Localized) => {
                self.reference(reference, bindings)
            }
            _ => {
                let value = self.operand(operand, bindings)?;
                self.argument(&value, format, bindings)
            }
        }
    }

    #[inline]
    fn named(&mut self, name: &str, format: &Format, bindings: Bindings<'_, '_>) -> Result<(), Failure> {
        match (bindings.args.get(name), format) {
            (_, Format::Intl(intl)) if let Some(format) = options::format(intl, name, bindings.args) => {
                self.argument(&bindings.argument(name)?, &format, bindings)
            }
            (Some(value), _) => self.argument(value, format, bindings),
            (None, _) => self.argument(&bindings.argument(name)?, format, bindings),
        }
    }

    #[inline]
    fn argument(
        &mut self,
        value: &Value<'_>,
        format: &Format,
        bindings: Bindings<'_, '_>,
    ) -> Result<(), Failure> {
        let start = self.out.text.len();
        match format {
            Format::Plain if value.write_plain(self.out.text) => {}
            Format::Printf(conversion) if !value.needs_language() => {
                printf::write(self.out.text, value, &printf::with_stars(conversion, bindings.args))
            }
            _ => self.value_in(value, format, bindings.scope)?,
        }
        if self.settings.isolate {
            self.out.text.insert(start, '\u{2068}');
            self.out.text.push('\u{2069}');
        }
        self.out.mark_opaque(start);
        Ok(())
    }

    fn select(&mut self, select: &Select, bindings: Bindings<'_, '_>) -> Result<(), Failure> {
        let computed;
        let value = match (&select.operand, &select.rule) {
            (Operand::Argument(name), _) if let Some(value) = bindings.args.get(name) => Some(value),
            // A Fluent selector that is not given, or a term's attribute that is not there, takes the default.
            (operand, Rule::Variant(_) | Rule::Given) => {
                computed = self.operand(operand, bindings).ok();
                computed.as_ref()
            }
            (operand, _) => {
                computed = Some(self.operand(operand, bindings)?);
                computed.as_ref()
            }
        };
        let (arm, pound) = choose(select, value, bindings.scope.formatter())?;
        let bindings = Bindings { pound: pound.or(bindings.pound), ..bindings };
        self.deeper(|this| this.pattern(&arm.pattern, bindings))
    }

    fn reference(&mut self, reference: &Reference, bindings: Bindings<'_, '_>) -> Result<(), Failure> {
        self.count_reference()?;
        let key = self.operand(&reference.key, bindings)?;
        let mut args = if reference.is_term { Args::new() } else { bindings.args.borrowed() };
        for (name, operand) in &reference.arguments {
            args.insert(&**name, self.operand(operand, bindings)?);
        }
        let start = self.out.text.len();
        let written = bindings.scope.refer(&key.plain(), &args, &mut |body, scope| {
            self.out.truncate(start);
            self.deeper(|this| this.body(body, Bindings { args: &args, scope, pound: None }))
        });
        match reference.arguments.iter().find(|(name, _)| **name == *"defaultValue") {
            Some((_, default)) if written.is_err() && self.references <= MAX_REFERENCES => {
                self.out.truncate(start);
                let value = self.operand(default, bindings)?;
                self.argument(&value, &Format::Plain, bindings)
            }
            _ => written,
        }
    }

    fn operand<'v>(
        &mut self,
        operand: &'v Operand,
        bindings: Bindings<'v, '_>,
    ) -> Result<Value<'v>, Failure> {
        match operand {
            Operand::Argument(name) => bindings.argument(name),
            Operand::Expected(expected) if bindings.scope.is_override() => bindings.argument(&expected.0),
            Operand::Expected(expected) => {
                Ok(bindings.args.get(&expected.0).map(Value::to_value).unwrap_or_else(|| {
                    self.warning = Some(Failure::new(format_args!("it needs the argument {:?}", expected.0)));
                    (&*expected.1).into()
                }))
            }
            Operand::ArgumentOr(either) => bindings
                .args
                .get(&either.0)
                .map_or_else(|| self.operand(&either.1, bindings), |value| Ok(value.to_value())),
            Operand::Text(text) => Ok(Cow::Borrowed(&**text).into()),
            Operand::Number(number) => Ok((*number).into()),
            Operand::Pattern(pattern) => {
                self.capture(|this| this.deeper(|this| this.pattern(pattern, bindings)))
            }
            Operand::Reference(reference) => self.capture(|this| this.reference(reference, bindings)),
        }
    }

    /// Takes what `write` writes out of the output, as a value.
    fn capture(
        &mut self,
        write: impl FnOnce(&mut Self) -> Result<(), Failure>,
    ) -> Result<Value<'static>, Failure> {
        let (start, pseudo) = (self.out.text.len(), self.pseudo.take());
        let written =
            write(self).map(|()| self.out.text[start..].replace(['\u{2068}', '\u{2069}'], "").into());
        self.out.truncate(start);
        self.pseudo = pseudo;
        written
    }

    #[inline]
    fn deeper(&mut self, write: impl FnOnce(&mut Self) -> Result<(), Failure>) -> Result<(), Failure> {
        let limit = self.settings.max_depth;
        if self.depth >= limit {
            return Err(Failure::new(format_args!(
                "it nests or refers deeper than the limit of {limit} levels"
            )));
        }
        self.depth += 1;
        let written = write(self);
        self.depth -= 1;
        written
    }

    fn count_reference(&mut self) -> Result<(), Failure> {
        self.references += 1;
        self.check_references()
    }

    fn check_references(&self) -> Result<(), Failure> {
        if self.references > MAX_REFERENCES {
            return Err(Failure::new(format_args!("it makes more than {MAX_REFERENCES} references")));
        }
        Ok(())
    }

    #[inline]
    fn check_length(&self) -> Result<(), Failure> {
        if self.out.text.len() <= self.end {
            return Ok(());
        }
        Err(self.too_long())
    }

    #[cold]
    fn too_long(&self) -> Failure {
        Failure::new(format_args!("it is longer than the limit of {} bytes", self.settings.max_length))
    }

    fn bracket(&mut self, start: usize) {
        self.out.text.insert(start, '[');
        self.out.text.push(']');
        for range in
            self.out.opaque.iter_mut().flat_map(|all| all.iter_mut()).filter(|range| range.start >= start)
        {
            *range = range.start + 1..range.end + 1;
        }
    }
}

impl<'f> Bindings<'f, '_> {
    fn argument(self, name: &str) -> Result<Value<'f>, Failure> {
        let found = self.args.get(name).map(Value::to_value).or_else(|| options::member(self.args, name));
        found.ok_or_else(|| Failure::new(format_args!("it needs the argument {name:?}")))
    }
}

impl Sink<'_> {
    #[inline]
    fn mark_opaque(&mut self, start: usize) {
        if let Some(opaque) = &mut self.opaque {
            opaque.push(start..self.text.len());
        }
    }

    /// Appends text that is never to be read for tags.
    pub(crate) fn push_opaque(&mut self, text: &str) {
        let start = self.text.len();
        self.text.push_str(text);
        self.mark_opaque(start);
    }

    pub(crate) fn truncate(&mut self, length: usize) {
        self.text.truncate(length);
        if let Some(opaque) = &mut self.opaque {
            opaque.retain(|range| range.start < length);
        }
    }
}
