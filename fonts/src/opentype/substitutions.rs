//! Which glyphs a font puts in place of which others, by its `GSUB` and `MATH` tables.

use read_fonts::{
    FontRef, ReadError, TableProvider,
    tables::{
        gsub::{
            AlternateSubst, Ligature, LigatureSubst, MultipleSubst, ReverseChainSingleSubst, SingleSubst,
            SubstitutionSubtables,
        },
        layout::CoverageTable,
        math::{MathGlyphConstruction, MathVariants},
    },
    types::{BigEndian, GlyphId, GlyphId16},
};

/// Tables may share their parts, so a small file can list billions. The largest real fonts take a tenth of this.
const MAX_STEPS: usize = 1 << 20;

/// The glyph `result` stands for these, in the order of reading.
pub struct Substitution {
    pub sources: Vec<u16>,
    pub result: u16,
}

pub struct Substitutions {
    pub all: Vec<Substitution>,
    /// The larger sizes of delimiters and operators, and the parts that the largest are built from.
    pub stretched: Vec<u16>,
    steps_left: usize,
}

/// Reading stops, since the table is damaged or too long.
struct Stop;

impl From<ReadError> for Stop {
    fn from(_: ReadError) -> Stop {
        Stop
    }
}

impl Substitutions {
    /// Contexts do not matter here, and a contextual lookup only calls the others. What is damaged is left out.
    pub fn of_all(font: &FontRef<'_>) -> Substitutions {
        let mut found: Substitutions = Substitutions::of_math(font);
        for lookup in font.gsub().and_then(|gsub| gsub.lookup_list()).iter().flat_map(|list| list.lookups().iter()) {
            _ = lookup.and_then(|it| it.subtables()).map(|subtables| found.add_lookup(&subtables));
        }
        found
    }

    pub fn of_math(font: &FontRef<'_>) -> Substitutions {
        let mut found: Substitutions = Substitutions { all: Vec::new(), stretched: Vec::new(), steps_left: MAX_STEPS };
        _ = font.math().and_then(|math| math.math_variants()).map(|variants| found.add_variants(&variants));
        found
    }

    fn add_lookup(&mut self, lookup: &SubstitutionSubtables<'_>) -> Result<(), Stop> {
        match lookup {
            SubstitutionSubtables::Single(all) => all.iter().try_for_each(|it| self.add_single(&it?)),
            SubstitutionSubtables::Multiple(all) => all.iter().try_for_each(|it| self.add_multiple(&it?)),
            SubstitutionSubtables::Alternate(all) => all.iter().try_for_each(|it| self.add_alternates(&it?)),
            SubstitutionSubtables::Ligature(all) => all.iter().try_for_each(|it| self.add_ligatures(&it?)),
            SubstitutionSubtables::Reverse(all) => all.iter().try_for_each(|it| self.add_reverse(&it?)),
            _ => Ok(()),
        }
    }

    fn add_single(&mut self, table: &SingleSubst<'_>) -> Result<(), Stop> {
        self.spend(1)?;
        match table {
            SingleSubst::Format1(it) => covered(&it.coverage()?)
                .try_for_each(|glyph: u16| self.add(vec![glyph], glyph.wrapping_add_signed(it.delta_glyph_id()))),
            SingleSubst::Format2(it) => self.add_pairs(&it.coverage()?, it.substitute_glyph_ids()),
            _ => Ok(()),
        }
    }

    fn add_reverse(&mut self, table: &ReverseChainSingleSubst<'_>) -> Result<(), Stop> {
        self.spend(1)?;
        let ReverseChainSingleSubst::Format1(table) = table else { return Ok(()) };
        self.add_pairs(&table.coverage()?, table.substitute_glyph_ids())
    }

    fn add_pairs(&mut self, sources: &CoverageTable<'_>, results: &[BigEndian<GlyphId16>]) -> Result<(), Stop> {
        covered(sources).zip(listed(results)).try_for_each(|(glyph, result): (u16, u16)| self.add(vec![glyph], result))
    }

    /// Of the glyphs that one is split into, the first stands for it.
    fn add_multiple(&mut self, table: &MultipleSubst<'_>) -> Result<(), Stop> {
        self.spend(1)?;
        let MultipleSubst::Format1(table) = table else { return Ok(()) };
        for (glyph, parts) in covered(&table.coverage()?).zip(table.sequences().iter()) {
            self.add(vec![glyph], listed(parts?.substitute_glyph_ids()).next().unwrap_or(glyph))?;
        }
        Ok(())
    }

    fn add_alternates(&mut self, table: &AlternateSubst<'_>) -> Result<(), Stop> {
        self.spend(1)?;
        let AlternateSubst::Format1(table) = table else { return Ok(()) };
        for (glyph, set) in covered(&table.coverage()?).zip(table.alternate_sets().iter()) {
            self.spend(1)?;
            listed(set?.alternate_glyph_ids()).try_for_each(|result: u16| self.add(vec![glyph], result))?;
        }
        Ok(())
    }

    fn add_ligatures(&mut self, table: &LigatureSubst<'_>) -> Result<(), Stop> {
        self.spend(1)?;
        let LigatureSubst::Format1(table) = table else { return Ok(()) };
        for (first, set) in covered(&table.coverage()?).zip(table.ligature_sets().iter()) {
            self.spend(1)?;
            for ligature in set?.ligatures().iter() {
                let ligature: Ligature<'_> = ligature?;
                let sources: Vec<u16> = [first].into_iter().chain(listed(ligature.component_glyph_ids())).collect();
                self.add(sources, ligature.ligature_glyph().to_u16())?;
            }
        }
        Ok(())
    }

    fn add_variants(&mut self, table: &MathVariants<'_>) -> Result<(), Stop> {
        let axes = [
            (table.vert_glyph_coverage(), table.vert_glyph_constructions()),
            (table.horiz_glyph_coverage(), table.horiz_glyph_constructions()),
        ];
        for (coverage, constructions) in axes {
            let Some(coverage) = coverage else { continue };
            covered(&coverage?).zip(constructions.iter()).try_for_each(|(glyph, it)| self.add_sizes(glyph, &it?))?;
        }
        Ok(())
    }

    fn add_sizes(&mut self, glyph: u16, construction: &MathGlyphConstruction<'_>) -> Result<(), Stop> {
        for variant in construction.math_glyph_variant_records() {
            let variant: u16 = variant.variant_glyph().to_u16();
            self.add(vec![glyph], variant)?;
            self.stretched.extend((variant != glyph).then_some(variant));
        }
        if let Some(assembly) = construction.glyph_assembly().transpose()? {
            self.spend(assembly.part_records().len())?;
            self.stretched.extend(assembly.part_records().iter().map(|part| part.glyph_id().to_u16()));
        }
        Ok(())
    }

    fn add(&mut self, sources: Vec<u16>, result: u16) -> Result<(), Stop> {
        self.spend(sources.len())?;
        self.all.push(Substitution { sources, result });
        Ok(())
    }

    fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.steps_left = self.steps_left.saturating_sub(steps);
        if self.steps_left == 0 { Err(Stop) } else { Ok(()) }
    }
}

fn covered<'a>(coverage: &CoverageTable<'a>) -> impl Iterator<Item = u16> + use<'a> {
    coverage.iter().map(|glyph: GlyphId| glyph.to_u32() as u16)
}

fn listed(glyphs: &[BigEndian<GlyphId16>]) -> impl Iterator<Item = u16> {
    glyphs.iter().map(|glyph: &BigEndian<GlyphId16>| glyph.get().to_u16())
}
