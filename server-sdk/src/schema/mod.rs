//! The JSON Schema of a Rust type, in a form that is cheap to walk beside a value.

mod compile;
mod node;
mod struct_places;

use std::any::TypeId;
use std::sync::LazyLock;

use arc_swap::ArcSwap;
use foldhash::HashMap;
use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, SchemaGenerator};

pub(crate) use self::compile::{BIG_INTEGERS, Describe, Schema};
pub(crate) use self::node::Node;
use self::struct_places::StructPlaces;

/// A program has a fixed number of input types, so their schemas are kept for good.
static COMPILED: LazyLock<ArcSwap<HashMap<TypeId, &'static Compiled>>> = LazyLock::new(ArcSwap::default);

struct Compiled {
    schema: Schema,
    structs: StructPlaces,
}

/// The schema of an input type. It is compiled at its first use, and every route that takes the type shares it.
#[derive(Clone, Copy, Debug)]
pub struct InputSchema {
    id: TypeId,
    pub(crate) describe: Describe,
}

impl InputSchema {
    pub(crate) const fn of<T: JsonSchema + 'static>() -> Self {
        Self { id: TypeId::of::<T>(), describe: SchemaGenerator::subschema_for::<T> }
    }

    pub(crate) fn root(self) -> Node<'static> {
        self.compiled().schema.root()
    }

    /// Whether `json` may have a list in the place of a struct. This is quick, and errs only towards yes.
    pub(crate) fn may_have_list_for_struct(self, json: &[u8]) -> bool {
        memchr::memchr(b'[', json).is_some() && self.compiled().structs.may_hold_list(json)
    }

    fn compiled(self) -> &'static Compiled {
        let known = COMPILED.load().get(&self.id).copied();
        known.unwrap_or_else(|| self.compile())
    }

    #[cold]
    fn compile(self) -> &'static Compiled {
        let schema = Schema::of_type(self.describe, SchemaSettings::draft2020_12().for_deserialize());
        let compiled: &_ = Box::leak(Box::new(Compiled { structs: StructPlaces::of(&schema), schema }));
        COMPILED.rcu(|known| {
            let mut all = HashMap::clone(known);
            all.insert(self.id, compiled);
            all
        });
        compiled
    }
}
