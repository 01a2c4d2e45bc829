//! Compiles the Rust samples of the README and the manual, as doctests.

macro_rules! pages {
    ($($module:ident: $path:literal,)+) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../", $path, ".md"))]
        mod $module {}
    )+};
}

pages! {
    readme: "README",
    actix: "docs/actix",
    adopting: "docs/adopting",
    axum: "docs/axum",
    delivery: "docs/delivery",
    deployment: "docs/deployment",
    detection: "docs/detection",
    errors: "docs/errors",
    formats: "docs/formats",
    getting_started: "docs/getting-started",
    limits: "docs/limits",
    messages: "docs/messages",
    migrating: "docs/migrating",
    procedures: "docs/procedures",
    rest: "docs/rest",
    templates: "docs/templates",
    tenants: "docs/tenants",
    typescript: "docs/typescript",
}
