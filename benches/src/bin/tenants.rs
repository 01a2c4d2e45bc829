//! The memory of 10,000 tenants with 20 overrides each, over a base of 2,000 keys. Prints it as JSON.

use serde_json::{Map, Value, json};
use server_sdk::source::{
    Contents, File, ListRequest, Listing, ReadRequest, Source, SourceError, async_trait,
};
use server_sdk::{ServerI18n, args};

const TENANTS: usize = 10_000;

struct Wording(String);

#[async_trait]
impl Source for Wording {
    fn name(&self) -> String {
        "wording".into()
    }

    async fn list(&self, request: &ListRequest) -> Result<Listing, SourceError> {
        Ok(Listing::new(request.locale_of("en").map(|english| File::new(english, "en.json"))))
    }

    async fn read(&self, _: &ReadRequest) -> Result<Contents, SourceError> {
        let text = |index| match index % 4 {
            0 => format!("{} has {{count, plural, one {{# matter}} other {{# matters}}}}.", self.0),
            1 => format!("{} has no matter {{count}}.", self.0),
            _ => format!("{} has a sentence of an ordinary length here.", self.0),
        };
        let file: Map<_, _> =
            (0..20).map(|index| (format!("errors.message{index}"), Value::from(text(index)))).collect();
        Ok(Contents::new(Value::from(file).to_string()))
    }
}

fn resident_kib() -> anyhow::Result<usize> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let figure = status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next());
    Ok(figure.unwrap_or_default().parse()?)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<()> {
    let folder = benches::folder("tenants", &[("en.json", &benches::typical_catalog(2000).to_string())])?;
    let i18n =
        ServerI18n::builder("en").source(&folder).tenants(|name| Some(Wording(name.into()))).build()?;
    i18n.preload().await?;
    let before = resident_kib()?;
    for name in (0..TENANTS).map(|number| format!("tenant{number}")) {
        let t = i18n.tenant(&name).get_translator("en").await;
        for key in (0..20).map(|index| format!("errors.message{index}")) {
            assert!(t.t_with(&key, args! { count = 2 }).starts_with(&name));
        }
    }
    println!("{}", json!({ "tenants": TENANTS, "kib": resident_kib()? - before }));
    Ok(())
}
