use server_sdk::{Context, PublicContext, RpcError, locale_procedure, public_procedure};

async fn translates(ctx: PublicContext<()>, (): ()) -> Result<String, RpcError> {
    Ok(ctx.t("hello"))
}

async fn without_input(_: Context<()>) -> Result<(), RpcError> {
    Ok(())
}

async fn needs_translations(_: Context<()>, (): ()) -> Result<(), RpcError> {
    Ok(())
}

async fn foreign_error(_: Context<()>, (): ()) -> Result<(), std::io::Error> {
    Ok(())
}

struct Opaque;

async fn opaque_input(_: Context<()>, _: Opaque) -> Result<(), RpcError> {
    Ok(())
}

fn main() {
    locale_procedure::<()>().query(without_input);
    public_procedure::<()>().query(needs_translations);
    locale_procedure().query(foreign_error);
    locale_procedure().query(opaque_input);
}
