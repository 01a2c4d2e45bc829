//! Lists by locale: `a, b and c`.

use icu_list::ListFormatter;
use icu_list::options::{ListFormatterOptions, ListLength};
use server_sdk_syntax::style::{ListKind, ListStyle, Width};
use writeable::Writeable;

use crate::format::messages::value::{Repr, Value};
use crate::format::{Failure, Formatter};

impl Formatter {
    /// A value that is not a list is a list of one.
    pub(super) fn write_list(
        &self,
        out: &mut String,
        value: &Value<'_>,
        style: ListStyle,
    ) -> Result<(), Failure> {
        let new = match style.kind {
            ListKind::And => ListFormatter::try_new_and,
            ListKind::Or => ListFormatter::try_new_or,
            ListKind::Unit => ListFormatter::try_new_unit,
        };
        let options = ListFormatterOptions::default().with_length(match style.width {
            Width::Long => ListLength::Wide,
            Width::Short => ListLength::Short,
            Width::Narrow => ListLength::Narrow,
        });
        let items = match &value.0 {
            Repr::List(items) => items,
            _ => std::slice::from_ref(value),
        };
        let write =
            |formatter: &ListFormatter| _ = formatter.format(items.iter().map(Value::plain)).write_to(out);
        self.memoized(style, || new(self.locale().id().into(), options), write)
    }
}
