//! What GSUB and GPOS tell without shaping: scripts, languages, features and the optical size. Tags are numbers here,
//! as TeX has them, and 0 stands for none.

use quoin_persist::Persist;
use read_fonts::tables::layout::{
    Feature, FeatureList, FeatureRecord, LangSys, LangSysRecord, Script, ScriptList, ScriptRecord, SizeParams,
};
use read_fonts::{FontData, FontRead, Offset, TableProvider, types::Tag};

use super::NativeFont;

/// The sizes for which a face is drawn, in TeX's points.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
#[non_exhaustive]
pub struct OpticalSize {
    /// The best one.
    pub design: f64,
    /// Where its range starts.
    pub least: f64,
    /// Where its range ends.
    pub most: f64,
    /// Faces of one family that differ only in optical size have the same number here. It is 0 if there are no others.
    pub group: u16,
}

impl OpticalSize {
    /// What a face's `size` feature states, in tenths of PostScript's points.
    pub fn of<'a>(tables: &impl TableProvider<'a>) -> Option<OpticalSize> {
        let features: FeatureList = tables.gpos().ok()?.feature_list().ok()?;
        let list: FontData = features.offset_data();
        let mut records = features.feature_records().iter().filter(|it| it.feature_tag() == Tag::new(b"size"));
        records.find_map(|record: &FeatureRecord| {
            let feature: Feature = record.feature(list).ok()?;
            let offset: usize = feature.feature_params_offset().offset().non_null()?;
            // Adobe's early tools counted the offset from the list of features.
            [feature.offset_data(), list].into_iter().find_map(|base: FontData| Self::read(base.split_off(offset)?))
        })
    }

    fn read(data: FontData) -> Option<OpticalSize> {
        let size: SizeParams = SizeParams::read(data).ok()?;
        let (design, least, most): (u16, u16, u16) = (size.design_size(), size.range_start(), size.range_end());
        let stands_alone: bool = [size.identifier(), size.name_entry(), least, most] == [0; 4];
        let has_range: bool = (least..=most).contains(&design) && (256..32768).contains(&size.name_entry());
        let points = |tenths: u16| f64::from(tenths) * 72.27 / 72.0 / 10.0;
        let [design, least, most]: [f64; 3] = [design, least, most].map(points);
        (design > 0.0 && (stands_alone || has_range)).then_some(OpticalSize {
            design,
            least,
            most,
            group: size.identifier(),
        })
    }
}

/// GSUB or GPOS.
struct LayoutTable<'a> {
    scripts: ScriptList<'a>,
    features: Option<FeatureList<'a>>,
}

impl<'a> LayoutTable<'a> {
    fn script(&self, index: usize) -> Option<Script<'a>> {
        self.scripts.script_records().get(index)?.script(self.scripts.offset_data()).ok()
    }

    fn languages(&self, script_index: usize) -> &'a [LangSysRecord] {
        self.script(script_index).map_or(&[], |script: Script<'a>| script.lang_sys_records())
    }

    fn language_system(&self, script: u32, language: u32) -> Option<LangSys<'a>> {
        let script: Script = self.script(self.scripts.index_for_tag(Tag::from_u32(script))?.into())?;
        // HarfBuzz falls back on a language that is tagged `dflt`, and then on the default one.
        let wanted: Tag = if language == 0 { Tag::new(b"dflt") } else { Tag::from_u32(language) };
        match script.lang_sys_index_for_tag(wanted) {
            Some(index) => script.lang_sys_records().get(usize::from(index))?.lang_sys(script.offset_data()).ok(),
            None => script.default_lang_sys().filter(|_| language == 0)?.ok(),
        }
    }

    fn feature_tags(&self, script: u32, language: u32) -> impl Iterator<Item = u32> + use<'a> {
        let records = self.features.as_ref().map_or(&[][..], FeatureList::feature_records);
        let indices = self.language_system(script, language).map_or(&[][..], |it: LangSys<'a>| it.feature_indices());
        indices.iter().map(|index| records.get(usize::from(index.get())).map_or(0, |it| number(it.feature_tag())))
    }
}

impl NativeFont {
    fn layout_tables(&self) -> [Option<LayoutTable<'_>>; 2] {
        let tables = self.face.font.tables();
        let lists = [
            tables.gsub().ok().map(|table| (table.script_list(), table.feature_list())),
            tables.gpos().ok().map(|table| (table.script_list(), table.feature_list())),
        ];
        lists.map(|lists| {
            let (scripts, features) = lists?;
            Some(LayoutTable { scripts: scripts.ok()?, features: features.ok() })
        })
    }

    /// XeTeX lists only those of GSUB.
    fn scripts(&self) -> &[ScriptRecord] {
        let [substitutions, _]: [Option<LayoutTable>; 2] = self.layout_tables();
        substitutions.map_or(&[], |table: LayoutTable| table.scripts.script_records())
    }

    /// `\XeTeXOTcountscripts`.
    pub fn script_count(&self) -> i32 {
        self.scripts().len() as i32
    }

    /// `\XeTeXOTscripttag`.
    pub fn script_tag(&self, index: i32) -> u32 {
        self.scripts().get(index as usize).map_or(0, |record: &ScriptRecord| number(record.script_tag()))
    }

    /// Of each table. XeTeX takes the script to have the same place in GPOS as in GSUB.
    fn language_lists(&self, script: u32) -> impl Iterator<Item = &[LangSysRecord]> {
        let place: Option<usize> =
            self.scripts().iter().position(|it: &ScriptRecord| number(it.script_tag()) == script);
        self.layout_tables().into_iter().filter_map(move |table| Some(table?.languages(place?)))
    }

    /// `\XeTeXOTcountlanguages`. A language that both tables have counts twice.
    pub fn language_count(&self, script: u32) -> i32 {
        self.language_lists(script).map(<[LangSysRecord]>::len).sum::<usize>() as i32
    }

    /// `\XeTeXOTlanguagetag`.
    pub fn language_tag(&self, script: u32, index: i32) -> u32 {
        let record: Option<&LangSysRecord> = self.language_lists(script).find_map(|list| list.get(index as usize));
        record.map_or(0, |record: &LangSysRecord| number(record.lang_sys_tag()))
    }

    fn feature_tags(&self, script: u32, language: u32) -> impl Iterator<Item = u32> {
        self.layout_tables().into_iter().flatten().flat_map(move |it: LayoutTable| it.feature_tags(script, language))
    }

    /// `\XeTeXOTcountfeatures`.
    pub fn feature_count(&self, script: u32, language: u32) -> i32 {
        self.feature_tags(script, language).count() as i32
    }

    /// `\XeTeXOTfeaturetag`.
    pub fn feature_tag(&self, script: u32, language: u32, index: i32) -> u32 {
        self.feature_tags(script, language).nth(index as usize).unwrap_or(0)
    }
}

fn number(tag: Tag) -> u32 {
    u32::from_be_bytes(tag.to_be_bytes())
}
