//! A hash of tokens that is the same in every build, and blind to spacing, comments and trailing commas.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// FNV-1a, whose definition cannot change under a stored fingerprint as that of `std`'s hasher may.
pub(crate) fn of(tokens: TokenStream) -> u64 {
    let mut text = String::new();
    write(tokens, &mut text);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}

fn write(tokens: TokenStream, text: &mut String) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut rest = &tokens[..];
    while let [token, later @ ..] = rest {
        rest = later;
        match (token, later) {
            (TokenTree::Punct(comma), []) if comma.as_char() == ',' => {}
            (TokenTree::Punct(hash), [doc, after @ ..] | [TokenTree::Punct(_), doc, after @ ..])
                if hash.as_char() == '#' && is_doc(doc) =>
            {
                rest = after;
            }
            (TokenTree::Group(group), _) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("( ", ") "),
                    Delimiter::Brace => ("{ ", "} "),
                    Delimiter::Bracket => ("[ ", "] "),
                    Delimiter::None => ("", ""),
                };
                *text += open;
                write(group.stream(), text);
                *text += close;
            }
            (leaf, _) => *text += &format!("{leaf} "),
        }
    }
}

fn is_doc(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.stream().into_iter().next().is_some_and(|first| first.to_string() == "doc"))
}

#[cfg(test)]
mod tests {
    fn of(code: &str) -> u64 {
        super::of(code.parse().unwrap())
    }

    #[test]
    fn ignores_spacing_comments_and_trailing_commas() {
        let plain = of("fn a(x: f64) { g(x, -1) }");
        assert_eq!(plain, of("/// Doc.\nfn a(\n x: f64,\n) {\n //! Inner.\n // Note.\n g(x,-1,) }"));
        for changed in ["fn a(x: f64) { g(x, -2) }", "fn a(x: f64) { g(x, 1) }", "fn a(x: f64) { g[x, -1] }"] {
            assert_ne!(plain, of(changed));
        }
    }
}
