//! What Curry programs cannot easily provoke: wrong operands, and bytes that are split or invalid.

use super::reader::Reader;
use super::{System, platform, zones};
use crate::host::{Datum, Host, Stop};
use std::io::Write;
use tadka_format::{Access, Primitive};

#[test]
fn a_wrong_operand_raises_an_error() {
    let mut system = System::captured(Vec::new());
    for &primitive in Primitive::ALL.iter().filter(|row| row.access() != Access::Machine && !row.params().is_empty()) {
        for operands in [Vec::new(), vec![Datum::Unit; primitive.params().len()]] {
            assert!(matches!(system.call(primitive, &operands, usize::MAX), Err(Stop::Raise(_))), "{primitive:?}");
        }
    }
}

#[test]
fn invalid_bytes_are_read_as_latin_1() {
    let mut system = System::captured(b"caf\xe9 \xce\xbb\n\xe2\x82".to_vec());
    let mut line = || system.call(Primitive::GetLine, &[Datum::Int(0)], usize::MAX);
    assert_eq!(line(), Ok(Datum::Text("café λ".into())));
    assert_eq!(line(), Ok(Datum::Text("\u{e2}\u{82}".into())));
    assert!(matches!(line(), Err(Stop::Raise(_))));
}

#[test]
fn a_character_may_arrive_in_parts() {
    let (source, mut sink) = platform::pipe().unwrap();
    let mut reader = Reader::new(Some(source), Vec::new());
    for byte in "€".bytes() {
        assert!(!reader.is_ready());
        sink.write_all(&[byte]).unwrap();
        reader.fill().unwrap();
    }
    assert_eq!(reader.buffered_char(), Some('€'));
}

#[test]
fn output_and_answers_keep_their_order() {
    let mut system = System::captured(Vec::new());
    system.put_char(1, 'λ'.into()).unwrap();
    system.put_char(2, 'e'.into()).unwrap();
    system.put_char(1, 0xD800).unwrap();
    system.write_answer("42").unwrap();
    system.flush().unwrap();
    assert_eq!(system.captured_output(), "λ\u{FFFD}42\n".as_bytes());
}

#[test]
fn the_zone_is_that_of_c() {
    let [winter, march, summer] = [0, 1_710_500_000, 1_720_000_000];
    let far_summer = summer + 100 * 146_097 * 86_400;
    for (setting, hours) in [
        ("CET-1CEST,M3.5.0,M10.5.0/3", [1, 1, 2, 2]),
        ("CET-1CEST", [1, 2, 2, 2]),
        ("IST-2IDT,M3.4.4/26,M10.5.0", [2, 2, 3, 3]),
        ("<-02>2<-01>,M3.5.0/-1,M10.5.0/0", [-2, -2, -1, -1]),
        (":<+03>-3", [3; 4]),
        ("nowhere", [0; 4]),
        ("", [0; 4]),
    ] {
        let offsets = [winter, march, summer, far_summer].map(|clock| zones::offset(Some(setting), clock));
        assert_eq!(offsets, hours.map(|hours| 3600 * hours), "{setting}");
    }
}
