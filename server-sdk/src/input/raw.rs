//! An input as it arrived, with what its transport knows of it.

use bytes::Bytes;

use super::FormData;
use crate::json::Json;
use crate::schema::Node;

/// An input as it arrived.
#[derive(Clone, Debug)]
pub enum Raw {
    /// JSON.
    Json(JsonInput),
    /// A form, already split into its fields.
    Multipart(FormData),
    /// Bytes.
    Binary(Bytes),
}

impl Raw {
    /// The only input of its request, to which no client has added anything.
    pub(crate) fn json(text: impl Into<Bytes>) -> Self {
        Self::Json(JsonInput { text: text.into(), calls: 1, client_extra: None })
    }
}

/// The JSON of one call.
#[derive(Clone, Debug)]
pub struct JsonInput {
    /// No bytes mean no input.
    pub(crate) text: Bytes,
    /// How many calls its request has.
    pub(crate) calls: u32,
    pub(crate) client_extra: Option<ClientExtra>,
}

/// A member that tRPC's client adds to an input by itself.
#[derive(Clone, Copy, Debug)]
pub(crate) enum ClientExtra {
    /// To a query, for TanStack's infinite queries.
    Direction,
    /// To a subscription that resumes.
    LastEventId,
}

impl ClientExtra {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Direction => "direction",
            Self::LastEventId => "lastEventId",
        }
    }

    /// Its value, if `input` has it as the client writes it, and the type has no field of that name.
    pub(super) fn within<'j>(self, input: Json<'j>, schema: Node<'_>) -> Option<Json<'j>> {
        let is_as_written = |value: &Json<'_>| match self {
            Self::Direction => value.is_str("forward") || value.is_str("backward"),
            Self::LastEventId => value.as_str().is_some() || value.raw() == "null",
        };
        input.get(self.name()).filter(|value| is_as_written(value) && !schema.has_field(self.name()))
    }
}

/// The work that may go into finding an input's issues, in bytes read: a multiple of its size, and its share of a
/// fixed amount for its request. So the cost of a request follows its size, however many calls it has.
#[derive(Clone, Copy)]
pub(super) struct Budget(usize);

impl Budget {
    const FOR_EACH_BYTE: usize = 8;
    const FOR_EACH_REQUEST: usize = 512 << 10;

    pub(super) fn of(input: &JsonInput) -> Self {
        let share = Self::FOR_EACH_REQUEST / input.calls.max(1) as usize;
        Self(input.text.len().saturating_mul(Self::FOR_EACH_BYTE).saturating_add(share))
    }

    /// Whether there was that much left. Once there was not, there is none.
    pub(super) fn spend(&mut self, bytes: usize) -> bool {
        self.0 = self.0.saturating_sub(bytes);
        !self.is_spent()
    }

    pub(super) fn is_spent(self) -> bool {
        self.0 == 0
    }
}
