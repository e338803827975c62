//! The accuracy of the functions that are spelled in primitives.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use tepui_shader::{Builder, Stage, Value};

use crate::{program, row, run};

type Function = fn(&mut Builder, Value) -> Value;

fn fold(function: impl FnOnce(&mut Builder) -> Value) -> u32 {
    function(&mut Builder::new(Stage::Vertex)).as_constant().unwrap()
}

fn at(function: Function, x: f32) -> f32 {
    f32::from_bits(fold(|b| function(b, x.into())))
}

/// The error is relative to the true result, or to `floor` where that is larger.
fn check(function: Function, truth: fn(f64) -> f64, [low, high]: [f32; 2], floor: f64, bound: f64) {
    let point = |step: u32, steps: u32| low + (high - low) * (step as f32 / steps as f32);
    for x in (0..=20_000).map(|step| point(step, 20_000)) {
        let (got, expected) = (at(function, x), truth(x.into()));
        let error = (f64::from(got) - expected).abs() / expected.abs().max(floor);
        assert!(error <= bound, "at {x}: {got}, not {expected}: error {error:e}");
    }
    let running = run(&program(|b, [x]| vec![function(b, x)]), &[row(|lane| point(lane, 63))]);
    assert_eq!(running, [row(|lane| at(function, point(lane, 63)))], "running and folding differ");
}

const RELATIVE: f64 = 1e-30;

#[test]
fn exponentials_and_logarithms() {
    check(Builder::exp2, f64::exp2, [-126.0, 127.9], RELATIVE, 2e-7);
    check(Builder::exp, f64::exp, [-10.0, 10.0], RELATIVE, 1e-6);
    check(Builder::log2, f64::log2, [1e-30, 4.0], RELATIVE, 2e-7);
    check(Builder::log, f64::ln, [1.0, 1e30], RELATIVE, 2e-7);
    check(|b, x| b.pow(x, 2.2.into()), |x| x.powf(2.2), [0.0, 4.0], 1.0, 1e-6);
    check(|b, x| b.pow(x, 100.0.into()), |x| x.powf(100.0), [0.0, 1.0], 1.0, 1e-6);
}

#[test]
fn trigonometry() {
    check(Builder::sin, f64::sin, [-1000.0, 1000.0], 1.0, 2e-7);
    check(Builder::cos, f64::cos, [-1000.0, 1000.0], 1.0, 2e-7);
    check(Builder::tan, f64::tan, [-1.57, 1.57], RELATIVE, 4e-7);
    check(Builder::asin, f64::asin, [-1.0, 1.0], RELATIVE, 4e-7);
    check(Builder::acos, f64::acos, [-1.0, 1.0], RELATIVE, 4e-7);
    check(Builder::atan, f64::atan, [-20.0, 20.0], RELATIVE, 4e-7);
    check(|b, x| b.atan2((-0.3).into(), x), |x| (-0.3f64).atan2(x), [-5.0, 5.0], RELATIVE, 4e-7);
}

#[test]
fn hyperbolic_functions() {
    check(Builder::sinh, f64::sinh, [-10.0, 10.0], RELATIVE, 1e-6);
    check(Builder::cosh, f64::cosh, [-10.0, 10.0], RELATIVE, 1e-6);
    check(Builder::tanh, f64::tanh, [-100.0, 100.0], RELATIVE, 1e-6);
    check(Builder::asinh, f64::asinh, [-100.0, 100.0], 1.0, 1e-6);
    check(Builder::acosh, f64::acosh, [1.0, 100.0], 1.0, 1e-6);
    check(Builder::atanh, f64::atanh, [-0.999, 0.999], 1.0, 1e-6);
}

#[test]
fn exact_points() {
    let cases: [(Function, f32, f32); 16] = [
        (Builder::exp2, 10.0, 1024.0),
        (Builder::exp2, 128.0, f32::INFINITY),
        (Builder::exp2, f32::NEG_INFINITY, 0.0),
        (Builder::log2, 0.125, -3.0),
        (Builder::log2, 0.0, f32::NEG_INFINITY),
        (Builder::log2, f32::INFINITY, f32::INFINITY),
        (Builder::sin, 0.0, 0.0),
        (Builder::sin, FRAC_PI_2, 1.0),
        (Builder::cos, 0.0, 1.0),
        (Builder::cos, PI, -1.0),
        (Builder::acos, 1.0, 0.0),
        (Builder::atan, f32::INFINITY, FRAC_PI_2),
        (Builder::tanh, 1e30, 1.0),
        (|b, x| b.pow(0.0.into(), x), 0.0, 1.0),
        (|b, x| b.pow(0.0.into(), x), 0.01, 0.0),
        (|b, x| b.pow(x, 2.0.into()), -3.0, 9.0),
    ];
    for (index, (function, x, expected)) in cases.into_iter().enumerate() {
        assert_eq!(at(function, x), expected, "case {index}");
    }
    assert!(at(Builder::log2, -1.0).is_nan());
    assert!((at(|b, x| b.atan2(x, x), f32::INFINITY) - FRAC_PI_4).abs() < 1e-6);
}

#[test]
fn nan_passes_through_every_function() {
    use Builder as B;
    let trigonometric: [Function; 7] =
        [B::sin, B::cos, B::tan, B::asin, B::acos, B::atan, |b, x| b.atan2(1.0.into(), x)];
    let hyperbolic: [Function; 6] = [B::sinh, B::cosh, B::tanh, B::asinh, B::acosh, B::atanh];
    let exponential: [Function; 6] =
        [B::exp, B::exp2, B::log, B::log2, |b, x| b.pow(x, 2.2.into()), |b, x| b.pow(2.2.into(), x)];
    for (index, function) in trigonometric.into_iter().chain(hyperbolic).chain(exponential).enumerate() {
        assert!(at(function, f32::NAN).is_nan() && at(function, -f32::NAN).is_nan(), "function {index}");
        let program = program(|b, [x]| {
            let result = function(b, x);
            vec![b.is_nan(result)]
        });
        assert_eq!(run(&program, &[row(|_| f32::NAN)]), [row(|_| true)], "function {index}");
    }
    assert!(at(B::sin, f32::INFINITY).is_nan() && at(B::cos, f32::NEG_INFINITY).is_nan());
}

#[test]
fn unsigned_conversions() {
    for word in [0u32, 1, 0x00ff_ffff, 0x0100_0001, 0x7fff_ffff, 0x8000_0081, 0xffff_fe00] {
        assert_eq!(fold(|b| b.uint_to_float(word.into())), (word as f32).to_bits());
        assert_eq!(fold(|b| b.float_to_uint((word as f32).into())), word as f32 as u32);
    }
}

#[test]
fn half_floats_round_to_nearest_even() {
    let widen = |half: u32| f32::from_bits(fold(|b| b.half_to_float(half.into())));
    let narrow = |x: f32| fold(|b| b.float_to_half(x.into()));
    assert_eq!([1, 0x3c00, 0xfbff, 0x7c00].map(widen), [0.5f32.powi(24), 1.0, -65504.0, f32::INFINITY]);
    for half in 0..0x7bff {
        assert_eq!(narrow(-widen(half)), half | 0x8000);
        assert_eq!(narrow(widen(half).midpoint(widen(half + 1))), half + (half & 1));
    }
    assert_eq!([65519.0, 65520.0, 1e20].map(narrow), [0x7bff, 0x7c00, 0x7c00]);
    assert!(widen(narrow(f32::NAN)).is_nan());
}
