//! One method on one path, and how its request becomes the input of a procedure.

use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http::request::Parts;
use http::{Method, StatusCode};

use crate::error::{Refusal, RpcError};
use crate::input::text::{merged, query_pairs};
use crate::input::{Encoding, FormData, Raw};
use crate::layer::{is_json, media_type};
use crate::locale::Detector;
use crate::rpc::{Definition, Delivery, ProcedureKind};

const METHODS: [Method; 5] = [Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE];

pub(crate) struct Operation {
    /// The dotted name.
    pub(crate) procedure: String,
    pub(crate) method: Method,
    pub(crate) path: String,
    pub(crate) params: Vec<String>,
    pub(crate) input_place: InputPlace,
    pub(crate) success: StatusCode,
    encoding: Encoding,
}

/// Where the input comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum InputPlace {
    Nowhere,
    /// The path, the query and the body each give fields.
    Fields,
    /// It is the path's only parameter.
    Path,
    Body,
}

impl Operation {
    /// An error says why the route cannot work.
    pub(super) fn new(
        procedure: &str,
        definition: &Definition,
        method: &Method,
        path: &str,
    ) -> Result<Self, String> {
        if !METHODS.contains(method) {
            return Err("use GET, POST, PUT, PATCH or DELETE".into());
        } else if definition.delivery != Delivery::Single {
            return Err("it gives a stream, which only tRPC can carry".into());
        } else if definition.kind == ProcedureKind::Mutation && method == Method::GET {
            return Err(
                "it is a mutation, which a link or an image on any site could then run; use POST".into()
            );
        }
        let params = params(path)?;
        let schema = if let Encoding::Json(schema) = definition.input { Some(schema.root()) } else { None };
        let input_place = match schema {
            None => InputPlace::Body,
            Some(schema) if schema.allows_only_null() => InputPlace::Nowhere,
            Some(schema) if merged::has_fields(schema) => InputPlace::Fields,
            Some(_) if params.len() == 1 => InputPlace::Path,
            Some(_) => InputPlace::Body,
        };
        let is_taken = |name: &&String| match input_place {
            InputPlace::Fields => schema.is_some_and(|schema| merged::takes_field(schema, name)),
            _ => input_place == InputPlace::Path,
        };
        if let Some(name) = params.iter().find(|name| !is_taken(name)) {
            return Err(format!("its input has no field {name:?}"));
        }
        let (procedure, method, path) = (procedure.to_owned(), method.clone(), path.to_owned());
        let (success, encoding) = (definition.rest.success, definition.input);
        let operation = Self { procedure, method, path, params, input_place, success, encoding };
        if input_place == InputPlace::Body && !operation.expects_body() {
            return Err(
                "its input has no fields and is no parameter of the path, so it needs a method with a body"
                    .into(),
            );
        }
        Ok(operation)
    }

    pub(crate) fn expects_body(&self) -> bool {
        ![Method::GET, Method::DELETE].contains(&self.method)
    }

    pub(crate) fn sends_output(&self) -> bool {
        ![StatusCode::NO_CONTENT, StatusCode::RESET_CONTENT].contains(&self.success)
    }

    /// `params` are the path's, as they were sent.
    pub(super) fn input(
        &self,
        request: &Parts,
        params: &[String],
        body: Bytes,
        detector: &Detector,
    ) -> Result<Raw, RpcError> {
        let expected = self.encoding.content_type();
        let is_labelled = match self.encoding {
            Encoding::Json(_) => is_json(&request.headers),
            _ => media_type(&request.headers).eq_ignore_ascii_case(expected),
        };
        // A page on another site can send a POST unasked, with or without a body, but cannot label it as JSON.
        if !is_labelled && (self.method == Method::POST || !body.is_empty()) {
            return Err(Refusal::CONTENT_TYPE.with(expected));
        }
        let params: Vec<_> =
            self.params.iter().zip(params).map(|(name, value)| (&**name, &**value)).collect();
        Ok(match (self.encoding, self.input_place, &params[..]) {
            (Encoding::Binary, ..) => Raw::Binary(body),
            (Encoding::Multipart, ..) => {
                let label = request.headers.get(CONTENT_TYPE).and_then(|label| label.to_str().ok());
                Raw::Multipart(FormData::parse(label.unwrap_or_default(), &body)?)
            }
            (Encoding::Json(schema), InputPlace::Fields, _) => {
                let query = query_pairs(request.uri.query().unwrap_or_default(), schema.root(), detector);
                Raw::json(merged::merged(schema.root(), &params, query, body)?)
            }
            (Encoding::Json(schema), InputPlace::Path, &[only]) => {
                Raw::json(merged::single(schema.root(), only)?)
            }
            _ => Raw::json(body),
        })
    }
}

fn params(path: &str) -> Result<Vec<String>, String> {
    let segments = path.strip_prefix('/').filter(|rest| !rest.contains(['?', '#']));
    let mut names = Vec::new();
    for segment in segments.ok_or("a path starts with a slash, and has no query")?.split('/') {
        match segment.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(segment) {
            text if text.contains(['{', '}', '*']) || segment.starts_with(':') => {
                return Err("write a parameter as one whole segment, such as {id}".into());
            }
            text if text == segment => {}
            name if names.iter().any(|known| known == name) => {
                return Err(format!("it has {{{name}}} twice"));
            }
            name => names.push(name.to_owned()),
        }
    }
    Ok(names)
}
