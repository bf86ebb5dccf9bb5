//! A font as a DVI file names it, real or virtual.

use std::sync::{Arc, OnceLock};

use quoin_dvi::{FontDef, VirtualFont};
use quoin_fonts::Tfm;
use quoin_scene::{LikelyEncoding, Problem, RealFont};

use super::packet::Packet;

pub struct DviFont {
    pub name: String,
    pub metrics: Option<Arc<Tfm>>,
    pub likely_encoding: LikelyEncoding,
    pub kind: DviFontKind,
    /// What went wrong in loading it.
    pub faults: Vec<Problem>,
}

pub enum DviFontKind {
    Real(Arc<RealFont>),
    Virtual { font: VirtualFont, packets: Box<[OnceLock<Packet>; 256]> },
}

impl DviFont {
    pub fn metrics(&self) -> Option<&Tfm> {
        self.metrics.as_deref()
    }

    pub fn problems(&self, font: &FontDef) -> impl Iterator<Item = Problem> {
        let differs = self.metrics().is_some_and(|tfm| checksums_differ(tfm.checksum(), font.checksum));
        self.faults.iter().cloned().chain(differs.then(|| Problem::Checksum { font: self.name.clone() }))
    }
}

/// Zero stands for "unknown" (TeX §588).
fn checksums_differ(one: u32, other: u32) -> bool {
    one != 0 && other != 0 && one != other
}
