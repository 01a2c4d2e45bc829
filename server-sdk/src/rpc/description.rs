//! A router as data: its paths, schemas and errors. Whatever documents a router renders this.

use std::collections::BTreeMap;

use schemars::generate::SchemaSettings;
use serde_json::{Map, Value};

use super::{Definition, Delivery, ProcedureKind};
use crate::error::{Declared, ErrorCase, ErrorCases, Refusal};
use crate::input::Encoding;

pub(crate) struct Description<'r> {
    /// In the order of their paths.
    pub(crate) procedures: Vec<DescribedProcedure<'r>>,
    /// The named types that inputs refer to, as they are read.
    pub(crate) input_types: Map<String, Value>,
    /// The named types that outputs refer to, as they are written.
    pub(crate) output_types: Map<String, Value>,
    /// The errors that any call can end in.
    pub(crate) sdk_errors: Vec<ErrorCase>,
    /// Every error that a procedure declares, once.
    pub(crate) app_errors: Vec<ErrorCase>,
}

pub(crate) struct DescribedProcedure<'r> {
    pub(crate) path: &'r str,
    pub(crate) kind: ProcedureKind,
    pub(crate) delivery: Delivery,
    pub(crate) description: Option<&'r str>,
    pub(crate) input: DescribedInput,
    /// The schema of its output, or of each item of its stream.
    pub(crate) output: Value,
    pub(crate) errors: Vec<ErrorCase>,
}

pub(crate) enum DescribedInput {
    None,
    Json { schema: Value, is_optional: bool },
    Multipart,
    Binary,
}

impl<'r> Description<'r> {
    /// `common_errors` are those that every procedure can give beside its own, as `create_context`'s are.
    pub(crate) fn of(procedures: &'r BTreeMap<String, Definition>, common_errors: &[Declared]) -> Self {
        let mut reads = SchemaSettings::draft2020_12().for_deserialize().into_generator();
        let mut writes = SchemaSettings::draft2020_12().for_serialize().into_generator();
        let mut describe = |(path, definition): (&'r String, &'r Definition)| DescribedProcedure {
            path,
            kind: definition.kind,
            delivery: definition.delivery,
            description: definition.settings.description.as_deref(),
            input: match definition.input {
                Encoding::Json(input) => match (input.describe)(&mut reads).to_value() {
                    schema if schema["type"] == "null" => DescribedInput::None,
                    schema => DescribedInput::Json { schema, is_optional: input.root().accepts_absence() },
                },
                Encoding::Multipart => DescribedInput::Multipart,
                Encoding::Binary => DescribedInput::Binary,
            },
            output: (definition.output)(&mut writes).to_value(),
            errors: cases(common_errors.iter().chain(&definition.errors)),
        };
        let described: Vec<_> = procedures.iter().map(&mut describe).collect();
        let (input_types, output_types) = (reads.take_definitions(true), writes.take_definitions(true));
        let own_errors = procedures.values().flat_map(|definition| &definition.errors);
        Self {
            procedures: described,
            input_types,
            output_types,
            sdk_errors: cases(&[Declared::Type(Refusal::describe_all)]),
            app_errors: cases(common_errors.iter().chain(own_errors)),
        }
    }
}

fn cases<'l>(lists: impl IntoIterator<Item = &'l Declared>) -> Vec<ErrorCase> {
    let mut cases = ErrorCases::default();
    lists.into_iter().for_each(|declared| declared.list(&mut cases));
    cases.all
}
