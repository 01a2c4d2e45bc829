server_sdk::messages! {
    pub mod posts {
        saved(title: &str, words: u32) = "Saved {title}: {words, plural, other {# words}}";
    }
}

fn main() {
    posts::saved("Hello", "12");
    posts::saved("Hello");
    posts::saved("Hello", 12, true);
    posts::save("Hello", 12);
}
