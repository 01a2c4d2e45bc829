//! The three kinds of procedure.

/// What a procedure does.
///
/// ```
/// use server_sdk::{Context, ErrorCode, Next, ProcedureKind, Reply, RpcError};
///
/// async fn read_only(ctx: Context<()>, next: Next<()>) -> Result<Reply, RpcError> {
///     match ctx.kind() {
///         ProcedureKind::Mutation => Err(ErrorCode::ServiceUnavailable.into()),
///         _ => next.run(ctx).await,
///     }
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProcedureKind {
    /// Reads. It is dropped if its client leaves.
    Query,
    /// Changes something. Once begun, it runs to its end.
    Mutation,
    /// Sends events until either side stops.
    Subscription,
}

impl ProcedureKind {
    /// The name that tRPC gives it, such as `query`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Query => "query",
            Self::Mutation => "mutation",
            Self::Subscription => "subscription",
        }
    }
}
