//! One procedure as a REST operation or as a tRPC endpoint.

use serde_json::{Map, Value, json};

use super::components::{Components, Flow, UniqueNames};
use super::errors::{Errors, object};
use super::request;
use crate::error::{Envelope, ErrorCases, ErrorCode, Refusal};
use crate::i18n::Translator;
use crate::rest::{InputPlace, Operation};
use crate::rpc::{Definition, DescribedInput, DescribedProcedure, Description, ProcedureKind};
use crate::schema::Schema;

/// The name of the security scheme.
pub(super) const BEARER: &str = "bearerToken";

pub(super) struct Writer<'w> {
    pub(super) components: Components,
    input_types: &'w Map<String, Value>,
    errors: Errors<'w>,
    ids: UniqueNames,
    /// Whether the app's document has a security requirement for all operations, which ours must then set aside.
    has_common_security: bool,
}

/// What an operation has that depends on its transport.
struct Exchange {
    id: String,
    tag: &'static str,
    envelope: Envelope,
    parameters: Vec<Value>,
    body: Option<Value>,
    success: (u16, Option<Value>),
}

impl<'w> Writer<'w> {
    pub(super) fn new(
        described: &'w Description<'_>,
        mut components: Components,
        translator: &'w Translator,
        own: &Value,
    ) -> Self {
        let items = own["paths"].as_object().into_iter().flat_map(Map::values);
        let operations = items.filter_map(Value::as_object).flat_map(Map::values);
        let ids = operations.filter_map(|operation| Some(operation["operationId"].as_str()?.to_owned()));
        Self {
            errors: Errors::new(translator, &mut components),
            components,
            input_types: &described.input_types,
            ids: UniqueNames(ids.collect()),
            has_common_security: own["security"].is_array(),
        }
    }

    pub(super) fn rest(
        &mut self,
        procedure: &DescribedProcedure<'_>,
        definition: &Definition,
        operation: &Operation,
        base: &str,
    ) -> Value {
        let input =
            if let DescribedInput::Json { schema, .. } = &procedure.input { schema } else { &json!({}) };
        let mut parameters = mount_parameters(base);
        parameters.extend(self.parameters(input, operation));
        let body = match operation.input_place {
            InputPlace::Fields => self.json_body(&request::body(input, self.input_types, &operation.params)),
            InputPlace::Body => self.whole_body(&procedure.input),
            InputPlace::Nowhere | InputPlace::Path => self.whole_body(&DescribedInput::None),
        };
        let has_body = operation.method == http::Method::POST
            || operation.expects_body()
                && matches!(operation.input_place, InputPlace::Fields | InputPlace::Body);
        let output = self.components.convert(&procedure.output, Flow::Output);
        let exchange = Exchange {
            id: procedure.path.to_owned(),
            tag: "REST",
            envelope: Envelope::Problem,
            parameters,
            body: has_body.then_some(body),
            success: (operation.success.as_u16(), operation.sends_output().then_some(output)),
        };
        self.operation(procedure, definition, exchange)
    }

    /// Its method too.
    pub(super) fn trpc(
        &mut self,
        procedure: &DescribedProcedure<'_>,
        definition: &Definition,
        base: &str,
    ) -> (&'static str, Value) {
        let (is_query, mut parameters) = (procedure.kind == ProcedureKind::Query, mount_parameters(base));
        if let (true, DescribedInput::Json { schema, is_optional }) = (is_query, &procedure.input) {
            let content = &self.json_body(schema)["content"];
            parameters.push(
                json!({ "name": "input", "in": "query", "required": !is_optional, "content": content }),
            );
        }
        let data = object([("data", self.components.convert(&procedure.output, Flow::Output))], &[]);
        let exchange = Exchange {
            id: format!("trpc.{}", procedure.path),
            tag: "tRPC",
            envelope: Envelope::Trpc,
            parameters,
            body: (!is_query).then(|| self.whole_body(&procedure.input)),
            success: (200, Some(object([("result", data)], &[]))),
        };
        (if is_query { "get" } else { "post" }, self.operation(procedure, definition, exchange))
    }

    fn operation(
        &mut self,
        procedure: &DescribedProcedure<'_>,
        definition: &Definition,
        exchange: Exchange,
    ) -> Value {
        let mut cases = ErrorCases::default();
        cases.all.clone_from(&procedure.errors);
        add_own_errors(&mut cases, procedure, definition, &exchange);
        let Exchange { id, tag, envelope, parameters, body, success: (status, output) } = exchange;
        let mut success = json!({ "description": "Success." });
        if let Some(schema) = output {
            success["content"]["application/json"]["schema"] = schema;
        }
        let mut responses = Map::from_iter([(status.to_string(), success)]);
        responses.extend(self.errors.responses(&cases.all, (envelope, procedure.path), &mut self.components));

        let group = procedure.path.split_once('.').filter(|_| envelope == Envelope::Problem);
        let security = match definition.settings.needs_bearer {
            true => Some(json!([{ BEARER: [] }])),
            false => self.has_common_security.then(|| json!([])),
        };
        let members = [
            ("operationId", Some(self.ids.take(&id).into())),
            ("tags", Some(json!([group.map_or(tag, |(first, _)| first)]))),
            ("summary", Some(procedure.path.into())),
            ("description", procedure.description.map(Value::from)),
            ("security", security),
            ("parameters", (!parameters.is_empty()).then(|| parameters.into())),
            ("requestBody", body),
            ("responses", Some(responses.into())),
        ];
        members.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }

    fn parameters(&self, input: &Value, operation: &Operation) -> Vec<Value> {
        let convert = |schema: &Value| self.components.convert(schema, Flow::Input);
        let whole = Schema::new(&json!({ "allOf": [input], "$defs": self.input_types }));
        let fields = request::fields(whole.root());
        let in_query = !operation.expects_body() && operation.input_place == InputPlace::Fields;
        let unnamed = operation.params.iter().filter(|name| fields.iter().all(|field| field.name != **name));
        let mut all: Vec<Value> = match operation.input_place {
            InputPlace::Path => unnamed
                .map(|name| parameter(name, "path", convert(input), whole.root().is_nested()))
                .collect(),
            _ => unnamed.map(text_in_path).collect(),
        };
        if in_query && fields.is_empty() && operation.params.is_empty() {
            all.push(json!({ "name": "input", "in": "query", "style": "form", "explode": true, "schema": convert(input) }));
        }
        for field in fields {
            let place = match operation.params.contains(&field.name) {
                true => "path",
                false if in_query => "query",
                false => continue,
            };
            let mut parameter = parameter(&field.name, place, convert(&field.schema), field.is_nested);
            parameter["required"] = (field.is_required || place == "path").into();
            field.description.into_iter().for_each(|text| parameter["description"] = text);
            all.push(parameter);
        }
        all
    }

    fn json_body(&self, schema: &Value) -> Value {
        body("application/json", &self.components.convert(schema, Flow::Input))
    }

    fn whole_body(&self, input: &DescribedInput) -> Value {
        match input {
            DescribedInput::Json { schema, .. } => self.json_body(schema),
            // A POST must be labelled as JSON, which generated clients do only if it has a body.
            DescribedInput::None => {
                body("application/json", &json!({ "type": "object", "maxProperties": 0 }))
            }
            DescribedInput::Multipart => {
                body("multipart/form-data", &json!({ "type": "object", "additionalProperties": true }))
            }
            DescribedInput::Binary => {
                body("application/octet-stream", &json!({ "type": "string", "format": "binary" }))
            }
        }
    }
}

/// What the SDK itself can answer to such a request.
fn add_own_errors(
    cases: &mut ErrorCases,
    procedure: &DescribedProcedure<'_>,
    definition: &Definition,
    exchange: &Exchange,
) {
    let has_body = exchange.body.is_some();
    let takes_input = has_body || !matches!(procedure.input, DescribedInput::None);
    let refusals = [
        (takes_input, Refusal::INVALID_INPUT),
        (
            takes_input && !matches!(procedure.input, DescribedInput::Binary | DescribedInput::Multipart),
            Refusal::MALFORMED_JSON,
        ),
        (takes_input, Refusal::TOO_DEEP),
        (matches!(procedure.input, DescribedInput::Multipart), Refusal::MALFORMED_FORM),
        (has_body, Refusal::UNREADABLE_BODY),
        (has_body, Refusal::BODY_TOO_LARGE),
        (has_body, Refusal::CONTENT_TYPE),
        (has_body, Refusal::CONTENT_ENCODING),
        (takes_input && !has_body && exchange.envelope == Envelope::Trpc, Refusal::INPUT_PARAMETER),
    ];
    refusals.into_iter().filter(|(applies, _)| *applies).for_each(|(_, refusal)| refusal.describe(cases));
    let codes = [
        (definition.settings.needs_bearer, ErrorCode::Unauthorized),
        (exchange.parameters.iter().any(|parameter| parameter["in"] == "path"), ErrorCode::NotFound),
        (definition.settings.timeout.is_some(), ErrorCode::Timeout),
        (true, ErrorCode::InternalServerError),
    ];
    codes.into_iter().filter(|(applies, _)| *applies).for_each(|(_, code)| cases.add(code.into(), &[]));
}

fn body(media: &str, schema: &Value) -> Value {
    json!({ "required": true, "content": { media: { "schema": schema } } })
}

/// A required parameter. One that holds structs or lists is sent as JSON.
fn parameter(name: &str, place: &str, schema: Value, is_nested: bool) -> Value {
    let mut parameter = json!({ "name": name, "in": place, "required": true });
    *if is_nested {
        &mut parameter["content"]["application/json"]["schema"]
    } else {
        &mut parameter["schema"]
    } = schema;
    parameter
}

fn text_in_path(name: impl AsRef<str>) -> Value {
    parameter(name.as_ref(), "path", json!({ "type": "string" }), false)
}

/// Those of a mount path such as `/{tenant}/api`.
fn mount_parameters(base: &str) -> Vec<Value> {
    let names = base.split('/').filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}'));
    names.map(text_in_path).collect()
}
