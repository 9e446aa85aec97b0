//! The tokens of Core's text form.

use super::{KEYWORDS, ParseError, continues_name, starts_name};
use crate::Literal;
use std::iter::Peekable;
use std::str::Chars;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Name(String),
    /// A keyword or punctuation.
    Word(&'static str),
    Literal(Literal),
    End,
}

const PUNCTUATION: [&str; 14] = ["*", ":", "(", ")", "{", "}", ",", ";", "=", "|", "!", "#", "%", "\\"];

type Input<'t> = Peekable<Chars<'t>>;

/// The tokens with their line numbers. The last is [`Token::End`].
pub fn tokens(text: &str) -> Result<Vec<(Token, usize)>, ParseError> {
    let mut tokens = Vec::new();
    for (line, text) in (1..).zip(text.lines()) {
        let mut input = text.chars().peekable();
        while let Some(first) = input.find(|character| !character.is_whitespace()) {
            if first == '-' && input.peek() == Some(&'-') {
                break;
            }
            let token = token(first, &mut input);
            tokens.push((token.ok_or_else(|| ParseError { line, message: format!("bad token at `{first}`") })?, line));
        }
    }
    tokens.push((Token::End, text.lines().count()));
    Ok(tokens)
}

fn run(first: char, input: &mut Input, continues: impl Fn(char) -> bool) -> String {
    std::iter::once(first).chain(std::iter::from_fn(|| input.next_if(|&next| continues(next)))).collect()
}

fn quoted(close: char, input: &mut Input) -> Option<Vec<u32>> {
    let mut codes = Vec::new();
    loop {
        codes.push(match input.next()? {
            next if next == close => return Some(codes),
            '\\' => input.by_ref().take_while(|&digit| digit != ';').collect::<String>().parse().ok()?,
            next => next as u32,
        });
    }
}

fn token(first: char, input: &mut Input) -> Option<Token> {
    Some(match first {
        '-' if input.next_if_eq(&'>').is_some() => Token::Word("->"),
        '<' if input.next_if_eq(&'-').is_some() => Token::Word("<-"),
        '-' | '0'..='9' => {
            let text = run(first, input, |next| next.is_ascii_alphanumeric() || ".-".contains(next));
            let bits = match (text.strip_prefix("0f"), text.parse()) {
                (Some(digits), _) => u64::from_str_radix(digits, 16).ok()?,
                (None, Ok(integer)) => return Some(Token::Literal(Literal::Int(integer))),
                (None, Err(_)) => text.parse::<f64>().ok()?.to_bits(),
            };
            Token::Literal(if input.next_if_eq(&'#').is_some() {
                Literal::RawFloat(bits)
            } else {
                Literal::Float(bits)
            })
        }
        '`' => Token::Name(input.take_while(|&next| next != '`').collect()),
        '"' => Token::Literal(Literal::String(quoted('"', input)?.into())),
        '\'' => match quoted('\'', input)?[..] {
            [code] => Token::Literal(Literal::Char(code)),
            _ => return None,
        },
        _ if starts_name(first) => {
            let name = run(first, input, continues_name);
            KEYWORDS.iter().find(|&&keyword| keyword == name).map_or(Token::Name(name), |keyword| Token::Word(keyword))
        }
        _ => Token::Word(PUNCTUATION.iter().find(|word| word.starts_with(first))?),
    })
}
