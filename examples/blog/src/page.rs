//! The page for people, rendered on the server.

use server_sdk::rich::{Element, Tags, escape};
use server_sdk::{Language, Message, RequestLocale, messages};

use crate::api::{App, BlogError};

messages! {
    pub mod page {
        /// The heading and the title of the page.
        title() = "Every error in your language";
        /// Under the heading. The tags are a link and a name in code.
        intro() = "Publish an empty title, or the same one twice. The server answers in your language, with a <code>key</code> for programs. Or ask for <missing>a user who does not exist</missing>.";
        /// Names the language switcher for screen readers.
        languages() = "Languages";
        /// The heading of the form.
        new_post() = "New post";
        /// The button of the form.
        publish() = "Publish";
        /// The heading of the list.
        posts() = "Posts";
        /// Beside the list, while new posts arrive by themselves.
        live() = "live";
        /// In place of an empty list.
        no_posts() = "No posts yet.";
        /// The heading of the JSON that the server sent.
        response() = "Raw response";
        /// In place of that JSON, before the first request.
        no_response() = "What the server sends appears here.";
        /// Beside the field when the request got no answer.
        offline() = "The server cannot be reached.";
    }

    pub mod fields {
        /// The name of the field, in the form and in validation errors.
        title() = "Title";
    }
}

/// The whole page in the request's language.
pub async fn render(app: &App, request: &RequestLocale) -> Result<String, BlogError> {
    let t = request.translator().await;
    let locale = t.locale();
    let tags = Tags::new().element(
        "missing",
        Element::new("a").attribute("href", locale.path("/api/users/42")).attribute("id", "missing"),
    );
    let html = |message: Message<'_>| t.html(message, &tags);

    let posts = app.store.before(u32::MAX, 20).await?;
    let items: String =
        posts.iter().map(|post| format!(r#"<li dir="auto">{}</li>"#, escape(&post.title))).collect();
    let link = |language: &Language| {
        let (tag, name) = (language.locale(), escape(language.native_name()));
        let current = if tag == locale { r#" aria-current="page""# } else { "" };
        format!(
            r#"<a href="{}" lang="{tag}" hreflang="{tag}" dir="{}"{current}>{name}</a>"#,
            tag.path("/"),
            language.direction()
        )
    };
    let switcher: String = request.i18n().get_languages().await.iter().map(link).collect();

    Ok(format!(
        include_str!("../page/index.html"),
        locale = locale,
        direction = locale.direction(),
        alternates = request.i18n().hreflang_links("", "/").await,
        style = include_str!("../page/style.css"),
        script = include_str!("../page/script.js"),
        switcher = switcher,
        items = items,
        newest = posts.first().map_or(0, |post| post.id),
        title = escape(&t.t(page::title())),
        languages = escape(&t.t(page::languages())),
        offline = escape(&t.t(page::offline())),
        intro = html(page::intro()),
        new_post = html(page::new_post()),
        field = html(fields::title()),
        publish = html(page::publish()),
        posts = html(page::posts()),
        live = html(page::live()),
        no_posts = html(page::no_posts()),
        response = html(page::response()),
        no_response = html(page::no_response()),
    ))
}
