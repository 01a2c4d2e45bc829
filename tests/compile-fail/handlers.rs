use server_sdk::{Context, PublicContext, RpcError, locale_procedure, public_procedure};

async fn translates(ctx: PublicContext<()>, (): ()) -> Result<String, RpcError> {
    Ok(ctx.t("hello"))
}

async fn without_context(_: u32) -> Result<(), RpcError> {
    Ok(())
}

async fn without_result(_: Context<()>, _: u32) {}

async fn not_send(_: Context<()>) -> Result<(), RpcError> {
    let _held = std::rc::Rc::new(());
    std::future::ready(Ok(())).await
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
    locale_procedure::<()>().query(without_context);
    locale_procedure::<()>().query(without_result);
    locale_procedure::<()>().query(not_send);
    public_procedure::<()>().query(needs_translations);
    locale_procedure().query(foreign_error);
    locale_procedure().query(opaque_input);
}
