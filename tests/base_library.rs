//! A run checks only the library code that it uses, so this checks all of it.

#[test]
fn the_base_library_has_no_error() {
    let checker = std::thread::Builder::new().stack_size(1 << 30).spawn(tadka_front::check_base).unwrap();
    let messages: Vec<String> = checker.join().unwrap().iter().map(|diagnostic| diagnostic.render(false)).collect();
    assert!(messages.is_empty(), "{}", messages.join("\n\n"));
}
