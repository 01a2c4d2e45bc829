//! The keys and the messages of one file of Rust.

use std::collections::HashMap;

use proc_macro2::{Span, TokenStream, TokenTree};
use server_sdk_syntax::declaration::{
    Call, ErrorType, Item, Outcome, parse_default, parse_labels, parse_messages,
};
use server_sdk_syntax::usage;
use syn::{DeriveInput, LitStr};

use super::found::{Code, Declared, InIssue, Literal, Passed, Site};
use super::template;
use super::tokens::{attributes_start, is, item_length, items, string};

struct Scanner<'c> {
    code: &'c mut Code,
    /// The prefix of each variable that holds a scoped translator.
    scoped: HashMap<String, String>,
    /// Whether this is among the arguments of a call that translates.
    is_translating: bool,
    /// What the calls around this say of a message that is made here.
    in_issue: InIssue,
}

/// Adds what the last of `code`'s files says.
pub(super) fn scan(code: &mut Code, text: &str) -> syn::Result<()> {
    let tokens: TokenStream = text.parse()?;
    code.procedures.scan(tokens.clone(), code.files.len() - 1);
    Scanner { code, scoped: HashMap::new(), is_translating: false, in_issue: InIssue::Perhaps }.walk(tokens)
}

impl Scanner<'_> {
    /// Tokens, not syntax trees, so that calls inside `format!` and its like are seen too.
    fn walk(&mut self, tokens: TokenStream) -> syn::Result<()> {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        // The variable that the current statement binds.
        let (mut at, mut variable) = (0, None);
        while let Some(token) = tokens.get(at) {
            let (before, rest) = tokens.split_at(at);
            at += 1;
            match rest {
                [keyword, name, equals, ..] if is(keyword, "let") && is(equals, "=") => variable = Some(name),
                _ if is(token, ";") => variable = None,
                _ => {}
            }
            match (token, &rest[1..]) {
                (TokenTree::Ident(name), [bang, TokenTree::Group(body), ..])
                    if name == "messages" && is(bang, "!") =>
                {
                    at += 2;
                    self.declare_messages(body.stream())?;
                }
                (TokenTree::Ident(name), [bang, ..]) if name == "macro_rules" && is(bang, "!") => at += 3,
                (TokenTree::Ident(name), [bang, TokenTree::Group(body), ..])
                    if (name == "msg" || name == "t") && is(bang, "!") =>
                {
                    self.note_macro(body.stream(), name == "t");
                }
                (hash, [TokenTree::Group(attribute), ..]) if is(hash, "#") => {
                    let text = attribute.stream().to_string().replace(' ', "");
                    if text == "cfg(test)" {
                        at += item_length(rest) - 1;
                    } else if text.starts_with("derive(") {
                        let item = &tokens[attributes_start(before)..before.len() + item_length(rest)];
                        if text.contains("LocalizedError") {
                            self.declare_error(item)?;
                        } else if text.split(['(', ',', ':', ')']).any(|name| name == "Label") {
                            self.declare_labels(item)?;
                        }
                    } else if text.starts_with("validate(") {
                        self.note_rule_keys(attribute.stream());
                    }
                }
                (TokenTree::Ident(name), after) => {
                    if !before.last().is_some_and(|last| is(last, ".") || is(last, "fn"))
                        && !after.first().is_some_and(|next| is(next, ":") || is(next, "="))
                    {
                        self.code.mentions.insert(name.to_string());
                    }
                    if let [TokenTree::Group(arguments), ..] = after {
                        self.note_call(before, &name.to_string(), arguments.stream(), variable);
                    }
                }
                (TokenTree::Group(group), _) => {
                    let is_outermost = !self.is_translating
                        && matches!(before, [.., dot, name] if is(dot, ".") && ["t", "t_with", "rich", "html"].iter().any(|one| is(name, one)));
                    self.is_translating |= is_outermost;
                    let outer = self.in_issue;
                    self.in_issue = match before {
                        [.., owner, _, _, name] if is(owner, "Issue") && is(name, "new") => InIssue::Yes,
                        [.., owner, _, _, name] if is(owner, "RpcError") && is(name, "localized") => {
                            InIssue::No
                        }
                        _ if is_outermost => InIssue::No,
                        _ => outer,
                    };
                    self.walk(group.stream())?;
                    self.in_issue = outer;
                    self.is_translating &= !is_outermost;
                }
                (TokenTree::Literal(_), _) if !before.first().is_some_and(|first| is(first, "doc")) => {
                    self.note_template(&rest[..1])
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn declare_messages(&mut self, body: TokenStream) -> syn::Result<()> {
        for message in parse_messages(body)?.iter().flat_map(Item::messages) {
            let function = Some(message.name.to_string());
            self.declare(
                (&message.key, &message.text, &message.description),
                function,
                Vec::new(),
                InIssue::Perhaps,
            )?;
        }
        Ok(())
    }

    fn declare_error(&mut self, item: &[TokenTree]) -> syn::Result<()> {
        let input: DeriveInput = syn::parse2(item.iter().cloned().collect())?;
        for case in ErrorType::parse(&input)?.cases {
            let Outcome::Message { key, text, field, .. } = &case.outcome else { continue };
            let in_issue = if field.is_some() { InIssue::Yes } else { InIssue::No };
            let fields = case.fields.iter().filter(|field| field.is_param || text.is_none());
            let fields = fields.map(|field| field.name.clone()).collect();
            match text {
                Some(text) => {
                    self.declare((&key.value(), text, &case.description), None, fields, in_issue)?
                }
                None => {
                    let literal = Literal::new(key.value(), Passed::AtMost(fields), self.site(key.span()));
                    self.code.literals.push(Literal { is_whole: true, in_issue, ..literal });
                }
            }
        }
        Ok(())
    }

    fn declare_labels(&mut self, item: &[TokenTree]) -> syn::Result<()> {
        let input: DeriveInput = syn::parse2(item.iter().cloned().collect())?;
        // Ours needs this attribute, so one without it is another crate's `Label`.
        if !input.attrs.iter().any(|attribute| attribute.path().is_ident("localized")) {
            return Ok(());
        }
        for label in parse_labels(&input)? {
            let key = label.key.value();
            match &label.text {
                Some(text) => {
                    self.declare((&key, text, &label.description), None, Vec::new(), InIssue::No)?
                }
                None => {
                    let literal = Literal::new(key, Passed::Exactly(Vec::new()), self.site(label.key.span()));
                    self.code.literals.push(Literal { is_whole: true, ..literal });
                }
            }
        }
        Ok(())
    }

    /// `arguments` are those that it passes beside the ones that its text names.
    fn declare(
        &mut self,
        (key, text, description): (&str, &LitStr, &Option<String>),
        function: Option<String>,
        mut arguments: Vec<String>,
        in_issue: InIssue,
    ) -> syn::Result<()> {
        arguments.extend(usage::arguments(&parse_default(text)?).into_keys().map(str::to_owned));
        let literal = Literal {
            is_whole: true,
            in_issue,
            ..Literal::new(key.into(), Passed::Exactly(arguments), self.site(text.span()))
        };
        self.code.declared.push(Declared {
            text: text.value(),
            description: description.clone(),
            function,
            literal,
        });
        Ok(())
    }

    /// `msg!(…)` or `t!(translator, …)`. rust-i18n's `t!` has no translator, and its keys are in use too.
    fn note_macro(&mut self, body: TokenStream, translates: bool) {
        let tokens: Vec<TokenTree> = body.into_iter().collect();
        let starts_item = |at: &usize| *at == 0 || translates && is(&tokens[at - 1], ",");
        let Some((at, key)) = (0..tokens.len())
            .filter(starts_item)
            .take(2)
            .find_map(|at| Some((at, string(&tokens[at..=at])?)))
        else {
            return;
        };
        let call = syn::parse2::<Call>(tokens[at..].iter().cloned().collect())
            .ok()
            .filter(|_| translates == (at > 0));
        let names = |call: &Call| {
            Passed::Exactly(call.arguments.iter().map(|argument| argument.name.clone()).collect())
        };
        self.code.literals.push(Literal {
            context: call.as_ref().and_then(Call::context),
            is_whole: true,
            is_immediate: translates || self.is_translating,
            in_issue: if translates { InIssue::No } else { self.in_issue },
            ..Literal::new(key.value(), call.as_ref().map_or(Passed::Unknown, names), self.site(key.span()))
        });
    }

    /// A template that is written as a string.
    fn note_template(&mut self, token: &[TokenTree]) {
        let Some(text) = string(token) else { return };
        let site = self.site(text.span());
        let found = template::scan(&text.value(), site.file).into_iter();
        self.code.literals.extend(found.map(|literal| Literal { site: site.clone(), ..literal }));
    }

    fn note_call(
        &mut self,
        before: &[TokenTree],
        name: &str,
        arguments: TokenStream,
        variable: Option<&TokenTree>,
    ) {
        let arguments = items(arguments);
        let owner = match before {
            [.., dot] if is(dot, ".") => ".".to_owned(),
            [.., owner, first, second] if is(first, ":") && is(second, ":") => owner.to_string(),
            _ => return,
        };
        let (literal, passed) = match (owner.as_str(), name, &arguments[..]) {
            (".", "t" | "rich" | "scope", [key]) | (".", "html", [key, _]) => {
                (key, Passed::Exactly(Vec::new()))
            }
            (".", "t_with", [key, args]) => (key, names(args)),
            (".", "t_with", [key, ..]) => (key, Passed::Unknown),
            // An error or an issue can gain arguments later.
            ("Message", "new", [key, args]) if self.is_translating => (key, names(args)),
            ("Message", "new", [key, _])
            | ("RpcError", "localized", [_, key])
            | ("Issue", "new", [_, key]) => (key, Passed::Unknown),
            _ => return,
        };
        let Some(literal) = string(literal) else { return };
        let key =
            [self.prefix(before), Some(literal.value())].into_iter().flatten().collect::<Vec<_>>().join(".");
        if name != "scope" {
            let is_immediate = owner == "." || self.is_translating;
            let in_issue = match owner.as_str() {
                "Issue" => InIssue::Yes,
                "Message" => self.in_issue,
                _ => InIssue::No,
            };
            return self.code.literals.push(Literal {
                is_immediate,
                in_issue,
                ..Literal::new(key, passed, self.site(literal.span()))
            });
        }
        if let Some(variable) = variable {
            self.scoped.insert(variable.to_string(), key.clone());
        }
        self.code.scopes.insert(key);
    }

    /// The prefix of the translator that a method is called on, as far as this file shows it.
    fn prefix(&self, before: &[TokenTree]) -> Option<String> {
        match before {
            [earlier @ .., name, TokenTree::Group(arguments), _] if is(name, "scope") => {
                let own = string(&arguments.stream().into_iter().collect::<Vec<_>>())?.value();
                Some(self.prefix(earlier).map_or(own.clone(), |outer| format!("{outer}.{own}")))
            }
            [.., TokenTree::Ident(variable), dot] if is(dot, ".") => {
                self.scoped.get(&variable.to_string()).cloned()
            }
            _ => None,
        }
    }

    /// `#[validate(length(min = 1, code = "errors.tooShort"))]`
    fn note_rule_keys(&mut self, tokens: TokenStream) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for (at, token) in tokens.iter().enumerate() {
            if let TokenTree::Group(group) = token {
                self.note_rule_keys(group.stream());
            } else if (is(token, "code") || is(token, "message"))
                && let Some(key) = tokens.get(at + 2..at + 3).and_then(string)
                && key.value().contains('.')
                && !key.value().contains(char::is_whitespace)
            {
                let literal = Literal::new(key.value(), Passed::Unknown, self.site(key.span()));
                self.code.literals.push(Literal { in_issue: InIssue::Yes, ..literal });
            }
        }
    }

    fn site(&self, span: Span) -> Site {
        Site { file: self.code.files.len() - 1, span: span.byte_range(), line: span.start().line }
    }
}

/// The names in `args! { … }`.
fn names(tokens: &[TokenTree]) -> Passed {
    let [.., name, bang, TokenTree::Group(body)] = tokens else { return Passed::Unknown };
    let body = body.stream();
    match syn::parse2::<Call>(quote::quote!("", #body)) {
        Ok(call) if is(name, "args") && is(bang, "!") => {
            Passed::Exactly(call.arguments.into_iter().map(|argument| argument.name).collect())
        }
        _ => Passed::Unknown,
    }
}
