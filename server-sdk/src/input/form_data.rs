//! The fields of a form, once they are read.

use bytes::Bytes;

/// The input of a mutation that the client calls with a `FormData`.
///
/// Any site can make a browser post such a form, so the procedure must not trust cookies alone.
///
/// ```
/// use server_sdk::{Context, ErrorCode, FormData, RpcError};
///
/// async fn upload(_: Context<()>, form: FormData) -> Result<usize, RpcError> {
///     Ok(form.get("photo").ok_or(ErrorCode::BadRequest)?.bytes().len())
/// }
/// ```
#[derive(Clone, Debug, Default)]
pub struct FormData(pub(super) Vec<FormField>);

/// One field of a [`FormData`].
///
/// Its names and its content type are the client's own words. Do not use a file's name as a path.
///
/// ```
/// use server_sdk::FormData;
///
/// fn photo_names(form: &FormData) -> Vec<&str> {
///     let photos = form.fields().iter().filter(|field| field.name() == "photo" && !field.bytes().is_empty());
///     photos.filter_map(|field| field.file_name()).collect()
/// }
/// ```
#[derive(Clone, Debug)]
pub struct FormField {
    pub(super) name: String,
    pub(super) file_name: Option<String>,
    pub(super) content_type: Option<String>,
    pub(super) bytes: Bytes,
}

impl FormData {
    /// The first field of this name.
    pub fn get(&self, name: &str) -> Option<&FormField> {
        self.0.iter().find(|field| field.name == name)
    }

    /// Every field, in order.
    pub fn fields(&self) -> &[FormField] {
        &self.0
    }
}

impl FormField {
    /// The name of the field.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name that the client gives the file. Never use it as a path.
    pub fn file_name(&self) -> Option<&str> {
        self.file_name.as_deref()
    }

    /// The type that the client claims for it.
    pub fn content_type(&self) -> Option<&str> {
        self.content_type.as_deref()
    }

    /// The content.
    pub fn bytes(&self) -> &Bytes {
        &self.bytes
    }

    /// The content, if it is UTF-8.
    pub fn text(&self) -> Option<&str> {
        str::from_utf8(&self.bytes).ok()
    }
}
