//! The named arguments of a message.

use std::borrow::Cow;

use crate::format::{Argument, Value};

/// How many arguments are held without an allocation.
const INLINE: usize = 4;

type Pair<'a> = (Cow<'a, str>, Value<'a>);

/// The named arguments of a message, usually made with [`args!`](crate::args).
///
/// Up to four need no allocation. A name given twice keeps its last value.
///
/// [`args!`](crate::args) is shorter where the names are known when compiling.
///
/// ```
/// use server_sdk::Args;
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let german = i18n.get_translator("de").await;
///
/// let args = Args::new().with("count", 1200);
/// assert_eq!(german.t_with("files", args), "1.200 Dateien");
/// # Ok(()) }
/// ```
// Not a `SmallVec`, which would make the lifetime invariant.
#[derive(Clone, Default)]
pub struct Args<'a> {
    inline: [Option<Pair<'a>>; INLINE],
    more: Vec<Pair<'a>>,
}

impl<'a> Args<'a> {
    /// No arguments.
    #[inline]
    pub const fn new() -> Self {
        Self { inline: [const { None }; INLINE], more: Vec::new() }
    }

    /// Adds an argument.
    #[inline]
    #[must_use]
    pub fn with(mut self, name: impl Into<Cow<'a, str>>, value: impl Into<Value<'a>>) -> Self {
        self.insert(name, value);
        self
    }

    /// Adds an argument in place.
    #[inline]
    pub fn insert(&mut self, name: impl Into<Cow<'a, str>>, value: impl Into<Value<'a>>) {
        match &mut self.inline[0] {
            first @ None => *first = Some((name.into(), value.into())),
            Some(_) => self.insert_another(name.into(), value.into()),
        }
    }

    fn insert_another(&mut self, name: Cow<'a, str>, value: Value<'a>) {
        if let Some(slot) =
            self.inline.iter_mut().find(|slot| slot.as_ref().is_none_or(|(known, _)| *known == name))
        {
            *slot = Some((name, value));
        } else {
            self.more.retain(|(known, _)| *known != name);
            self.more.push((name, value));
        }
    }

    /// The value of an argument.
    #[inline]
    pub fn get(&self, name: &str) -> Option<&Value<'a>> {
        for slot in &self.inline {
            let (known, value) = slot.as_ref()?;
            if known == name {
                return Some(value);
            }
        }
        self.more.iter().find(|(known, _)| known == name).map(|(_, value)| value)
    }

    /// The names and values, in the order given.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value<'a>)> {
        self.inline.iter().flatten().chain(&self.more).map(|(name, value)| (&**name, value))
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.inline[0].is_none()
    }

    /// Copies whatever is borrowed.
    pub fn into_owned(self) -> Args<'static> {
        let own = |(name, value): Pair<'_>| (Cow::Owned(name.into_owned()), value.into_owned());
        Args { inline: self.inline.map(|slot| slot.map(own)), more: self.more.into_iter().map(own).collect() }
    }

    /// For names that are known to differ, which [`insert`](Self::insert) would compare with one another.
    pub(super) fn of_distinct(pairs: Vec<Pair<'a>>) -> Self {
        let mut pairs = pairs.into_iter();
        Self { inline: std::array::from_fn(|_| pairs.next()), more: pairs.collect() }
    }

    /// The same arguments, with no text copied.
    pub(crate) fn borrowed(&self) -> Args<'_> {
        self.iter().map(|(name, value)| (name, value.to_value())).collect()
    }
}

impl std::fmt::Debug for Args<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_map().entries(self.iter().map(|(name, value)| (name, &value.0))).finish()
    }
}

impl PartialEq for Args<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().count() == other.iter().count()
            && self.iter().all(|(name, value)| other.get(name) == Some(value))
    }
}

impl<'a, N: Into<Cow<'a, str>>, V: Into<Value<'a>>> FromIterator<(N, V)> for Args<'a> {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        pairs.into_iter().fold(Self::new(), |args, (name, value)| args.with(name, value))
    }
}

/// A name that is there already gets the new value.
///
/// ```
/// let mut args = server_sdk::args! { name = "Ada", count = 1 };
/// args.extend([("count", 2), ("total", 5)]);
/// assert_eq!(args, server_sdk::args! { name = "Ada", count = 2, total = 5 });
/// ```
impl<'a, N: Into<Cow<'a, str>>, V: Into<Value<'a>>> Extend<(N, V)> for Args<'a> {
    fn extend<I: IntoIterator<Item = (N, V)>>(&mut self, pairs: I) {
        for (name, value) in pairs {
            self.insert(name, value);
        }
    }
}

impl serde::Serialize for Args<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

/// Makes [`Args`]. A name is a word, a number or a string; a value is anything that converts to a
/// [`Value`], or else has `Display`.
///
/// ```
/// use server_sdk::args;
///
/// let name = String::from("Ada");
/// let args = args! { name = &name, count = 3, 0 = "first", "user.id" = 7 };
/// assert_eq!(args.get("count"), Some(&3.into()));
/// ```
#[macro_export]
macro_rules! args {
    ($($name:tt = $value:expr),* $(,)?) => {{
        #[allow(unused_mut)]
        let mut args = $crate::Args::new();
        $(args.insert(
            const { $crate::__private::argument_name(::core::stringify!($name)) },
            $crate::__private::Owned::new($value).take_value(),
        );)*
        args
    }};
}
