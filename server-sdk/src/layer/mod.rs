//! Plain HTTP: the locale of any request, errors as problem details, and the webhook.

mod body;
mod locale;
mod mount;
mod params;
mod problem;
mod redirect;
mod webhook;

pub use body::ResponseBody;
pub(crate) use body::{media_type, read_body};
pub use locale::{LocaleLayer, LocaleService, add_language_headers, localize_request, reads_header};
pub(crate) use locale::{add_vary, locale_of};
pub(crate) use mount::after_base;
pub use params::{read_form, read_path, read_query};
pub use problem::{Rejection, panic_error, problem_body, problem_response, read_json, route_problem};
#[cfg(feature = "rest")]
pub(crate) use problem::{is_json, problem_of};
pub use redirect::locale_redirect;
pub use webhook::Webhook;
