//! What `\pdfximage` has read, as a figure of a scene.
//!
//! A scene's figure has no dictionary of its own. So an image with attributes, or one that is used by its number, gets
//! a form around it that fills the unit square, as an image does.

use kurbo::{Affine, Rect, Vec2};
use quoin_boxes::pdf::{ImageBox, PdfImage};
use quoin_scene::{Dictionary, DrawingStep, FigureBytes, FigurePlacement, FigureUse, Object, PageBox};

use crate::named_objects::RecordedForm;
use crate::parts::ResourceUses;

/// These mean the same on the form.
const FORM_KEYS: [&str; 4] = ["OC", "Group", "StructParent", "AF"];

/// Whether an image with these attributes has to be shown through its [`form`].
pub fn needs_form(attributes: &Dictionary) -> bool {
    is_inverted(attributes) || attributes.keys().any(|key: &String| key == "SMask" || FORM_KEYS.contains(&key.as_str()))
}

/// It is a transparency group, so that it can be another image's `/SMask`, as pgf's masks are.
pub fn form(image: &PdfImage, attributes: &Dictionary) -> RecordedForm {
    let mut steps: Vec<DrawingStep> = vec![DrawingStep::Figure(figure(image, Vec2::ZERO, [1.0; 2]))];
    let (mut resources, mut states): (ResourceUses, Dictionary) = Default::default();
    let mut set_state = |name: &str, state: Object, operators: &str| {
        states.insert(name.into(), state);
        resources.used.insert(("ExtGState", name.into()), 1);
        DrawingStep::Operators(format!("/{name} gs {operators}\n").into())
    };
    if let Some(mask @ Object::Reference(_)) = attributes.get("SMask") {
        let mask: Object = dictionary([("S", Object::Name("Luminosity".into())), ("G", mask.clone())]);
        steps.insert(0, set_state("QuoinMask", dictionary([("SMask", mask)]), ""));
    } else if is_inverted(attributes) {
        steps.push(set_state(
            "QuoinInvert",
            dictionary([("BM", Object::Name("Difference".into()))]),
            "1 g 0 0 1 1 re f",
        ));
    }
    resources.offered.push([("ExtGState".into(), Object::Dictionary(states))].into());
    let group: Object =
        dictionary([("S", Object::Name("Transparency".into())), ("CS", Object::Name("DeviceRGB".into()))]);
    let kept = attributes.iter().filter(|(key, _)| FORM_KEYS.contains(&key.as_str()));
    let entries = [("Group".into(), group)].into_iter().chain(kept.map(|(key, value)| (key.clone(), value.clone())));
    RecordedForm { bounds: Rect::new(0.0, 0.0, 1.0, 1.0), steps, resources, entries: entries.collect() }
}

/// Whether `/Decode` turns each component into its opposite.
fn is_inverted(attributes: &Dictionary) -> bool {
    let is_reversed = |range: &[Object]| range == [Object::Number(1.0), Object::Number(0.0)];
    attributes.get("Decode").and_then(Object::array).is_some_and(|it| !it.is_empty() && it.chunks(2).all(is_reversed))
}

pub fn figure(image: &PdfImage, corner: Vec2, [width, height]: [f64; 2]) -> FigureUse {
    let (matrix, width, height) = (Affine::translate(corner), Some(width), Some(height));
    FigureUse {
        name: image.name.clone(),
        file: Some(FigureBytes { bytes: image.bytes.clone(), stamp: image.stamp }),
        page: image.page,
        page_box: Some(page_box(image.page_box)),
        placement: FigurePlacement { matrix, width, height, ..FigurePlacement::default() },
    }
}

/// The scene's name for one of pdfTeX's boxes.
pub fn page_box(image_box: ImageBox) -> PageBox {
    match image_box {
        ImageBox::Media => PageBox::Media,
        ImageBox::Crop => PageBox::Crop,
        ImageBox::Bleed => PageBox::Bleed,
        ImageBox::Trim => PageBox::Trim,
        ImageBox::Art => PageBox::Art,
    }
}

fn dictionary<const N: usize>(entries: [(&str, Object); N]) -> Object {
    Object::Dictionary(entries.map(|(key, value)| (key.into(), value)).into())
}
