//! Checks, as the runtime is compiled, that each routine has the signature of its row in
//! [`tailwater_abi::routines`].

use crate::assembly::*;
use crate::audit::*;
use crate::equal::*;
use crate::eval::*;
use crate::foreign::callbacks::*;
use crate::foreign::entries::*;
use crate::foreign::loans::*;
use crate::foreign::*;
use crate::hash::*;
use crate::numbers::arithmetic::*;
use crate::numbers::bitwise::*;
use crate::numbers::compare::*;
use crate::numbers::division::*;
use crate::numbers::flonum::*;
use crate::numbers::functions::*;
use crate::numbers::random::*;
use crate::numbers::text::*;
use crate::ports::failure::*;
use crate::ports::files::*;
use crate::ports::read::*;
use crate::ports::reading::*;
use crate::ports::writing::*;
use crate::ports::*;
use crate::position::*;
use crate::process::*;
use crate::repl::checkpoint::*;
use crate::repl::interrupts::*;
use crate::repl::messages::*;
use crate::repl::*;
use crate::routines::*;
use crate::text::bytevectors::*;
use crate::text::search::*;
use crate::text::strings::*;
use crate::text::unicode::*;
use crate::value::Value;

// Nothing here calls these. They are declared as in the C standard, so that their rows are checked too.
unsafe extern "C" {
    fn acos(x: f64) -> f64;
    fn acosh(x: f64) -> f64;
    fn asin(x: f64) -> f64;
    fn asinh(x: f64) -> f64;
    fn atan(x: f64) -> f64;
    fn atan2(x: f64, y: f64) -> f64;
    fn atanh(x: f64) -> f64;
    fn cbrt(x: f64) -> f64;
    fn cos(x: f64) -> f64;
    fn cosh(x: f64) -> f64;
    fn erf(x: f64) -> f64;
    fn erfc(x: f64) -> f64;
    fn exp(x: f64) -> f64;
    fn exp2(x: f64) -> f64;
    fn expm1(x: f64) -> f64;
    fn fdim(x: f64, y: f64) -> f64;
    fn fma(x: f64, y: f64, z: f64) -> f64;
    fn fmod(x: f64, y: f64) -> f64;
    fn hypot(x: f64, y: f64) -> f64;
    fn lgamma(x: f64) -> f64;
    fn log(x: f64) -> f64;
    fn log10(x: f64) -> f64;
    fn log1p(x: f64) -> f64;
    fn log2(x: f64) -> f64;
    fn logb(x: f64) -> f64;
    fn nextafter(x: f64, y: f64) -> f64;
    fn pow(x: f64, y: f64) -> f64;
    fn remainder(x: f64, y: f64) -> f64;
    fn sin(x: f64) -> f64;
    fn sinh(x: f64) -> f64;
    fn tan(x: f64) -> f64;
    fn tanh(x: f64) -> f64;
    fn tgamma(x: f64) -> f64;
}

macro_rules! rust_type {
    (Double) => { f64 };
    (Word) => { u64 };
    (Void) => { () };
    (Never) => { ! };
    ($($tagged:ident)+) => { Value };
}

macro_rules! check_signatures {
    ($($(#[$doc:meta])* $name:ident($($param:ident),*) -> $($result:ident)|+, $($flag:ident),+;)*) => {$(
        const _: unsafe extern "C" fn($(rust_type!($param)),*) -> rust_type!($($result)+) = $name;
    )*};
}

tailwater_abi::routine_table!(check_signatures);
