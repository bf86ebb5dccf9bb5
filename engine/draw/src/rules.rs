//! Fits rules to whole pixels.
//!
//! Rounding each edge by itself would make equal rules unequal, and thin ones vanish. So the thickness is rounded
//! first, and then placed. The ends are rounded like the sides of an equally thick rule across them, so that the
//! corners of a frame meet and rules set end to end leave no gap.

use std::ops::Range;

use quoin_scene::{Rule, units::nearest};

use crate::geometry::{Area, Scale};

/// From this many pixels up a rule is a block that may lie against another, so it is never made thinner.
const BLOCK: f64 = 4.0;

pub fn area(rule: Rule, scale: Scale) -> Area {
    let (width, height) = (scale.length(rule.width), scale.length(rule.height));
    let (left, top) = (scale.position(rule.corner[0]), scale.position(rule.corner[1]) - height);
    if rule.width == rule.height {
        Area { columns: across(left, width), rows: across(top, height) }
    } else if rule.width > rule.height {
        Area { columns: along(left, width, height), rows: across(top, height) }
    } else {
        Area { columns: across(left, width), rows: along(top, height, width) }
    }
}

fn whole_pixels(thickness: f64) -> f64 {
    let allowance = if thickness < BLOCK { 0.25 } else { 1e-6 };
    (thickness - allowance).ceil().max(1.0)
}

fn across(start: f64, thickness: f64) -> Range<i64> {
    let pixels = whole_pixels(thickness);
    let first = nearest(start - (pixels - thickness) / 2.0);
    first..first + pixels as i64
}

fn along(start: f64, length: f64, thickness: f64) -> Range<i64> {
    let margin = (whole_pixels(thickness) - thickness).abs() / 2.0;
    let first = nearest(start - margin);
    first..nearest(start + length + margin).max(first + 1)
}
