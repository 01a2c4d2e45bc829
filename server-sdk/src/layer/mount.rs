//! The path that a service is mounted under.

/// What follows `base` in `path`. A segment of `base` with a parameter, such as `{tenant}`, stands for any one.
pub(crate) fn after_base<'p>(path: &'p str, base: &str) -> Option<&'p str> {
    let as_written = path.strip_prefix(base).and_then(|rest| rest.strip_prefix('/'));
    if as_written.is_some() && !base.is_empty() {
        return as_written;
    }
    base.split_terminator('/').try_fold(path, |rest, expected| {
        let (segment, rest) = rest.split_once('/').unwrap_or((rest, ""));
        (segment == expected || expected.contains('{')).then_some(rest)
    })
}
