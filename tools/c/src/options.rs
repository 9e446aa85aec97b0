//! `tadka_options`.

use std::ffi::c_char;
use std::time::Duration;
use tadka_plugin::pointers::{slice, texts};
use tadka_rust::{CallOptions, Limits, Order};

const ORDERS: [Order; 4] = [Order::DepthFirst, Order::BreadthFirst, Order::IterativeDeepening, Order::Fair];

#[repr(C)]
pub struct COptions {
    size: usize,
    max_heap: u64,
    max_stack: u64,
    max_steps: u64,
    timeout_ms: u64,
    sandbox: i32,
    order: i32,
    capture_output: i32,
    input: *const u8,
    input_length: usize,
    arguments: *const *const c_char,
    argument_count: usize,
}

/// # Safety
/// The pointer is null, or leads to options that have the size that they state, and whose pointers are null or valid.
pub unsafe fn read(options: *const COptions) -> Result<CallOptions, String> {
    // SAFETY: the options of every version begin with their size.
    let Some(&size) = (unsafe { options.cast::<usize>().as_ref() }) else { return Ok(CallOptions::new()) };
    if size != size_of::<COptions>() {
        return Err(format!("this library knows no options of {size} bytes; start from `tadka_default_options`"));
    }
    // SAFETY: they have this size.
    let options = unsafe { &*options };
    let [max_heap, max_stack, max_steps, timeout] =
        [options.max_heap, options.max_stack, options.max_steps, options.timeout_ms].map(|it| (it > 0).then_some(it));
    let (timeout, sandbox) = (timeout.map(Duration::from_millis), options.sandbox != 0);
    let order = usize::try_from(options.order).ok().and_then(|order| ORDERS.get(order));
    let order = *order.ok_or_else(|| format!("{} is not an order of search", options.order))?;
    // SAFETY: the caller promises what the options point to.
    let (input, arguments) = unsafe {
        let input = slice(options.input, options.input_length, "the input")?;
        (input, texts(options.arguments, options.argument_count, "the array of the program's arguments")?)
    };
    let limits = Limits { max_heap, max_stack, max_steps, timeout, sandbox };
    let mut read = CallOptions::new().limits(limits).order(order).arguments(arguments);
    if !options.input.is_null() {
        read = read.input(input);
    }
    Ok(if options.capture_output != 0 { read.capture_output() } else { read })
}
