//! Prints what `public-api` lists of one file of rustdoc's JSON, as `[id, parent's id, text]` for each item.

fn main() -> anyhow::Result<()> {
    let file = std::env::args().nth(1).ok_or_else(|| anyhow::anyhow!("usage: list-api FILE.json"))?;
    let api = public_api::Builder::from_rustdoc_json(file).omit_blanket_impls(true).build()?;
    let rows = api.items().map(|item| (item.id().0, item.parent_id().map(|id| id.0), item.to_string()));
    println!("{}", serde_json::to_string(&Vec::from_iter(rows))?);
    Ok(())
}
