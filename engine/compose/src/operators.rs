//! Checks the content stream operators of a special, and tells what each does to the graphics state.

use kurbo::Affine;
use quoin_scene::{GlyphPainting, Object};

use crate::syntax::{PdfToken, Reason, SpecialParser};

pub enum OperatorEffect {
    Save,
    Restore,
    Transform(Affine),
    BuildPath,
    Clip,
    EndPath,
    Paint,
    SetColour,
    SetState,
    SetGlyphPainting(GlyphPainting),
}

pub struct PdfOperation {
    pub effect: OperatorEffect,
    /// With its operands, and a space at the end.
    pub text: Vec<u8>,
    /// The category and name of a resource that it uses.
    pub resource: Option<(&'static str, String)>,
}

/// Marked content is left out: it draws nothing, and need not nest with `q` and `Q`.
pub fn parse(text: &[u8]) -> Result<Vec<PdfOperation>, Reason> {
    let mut parser = SpecialParser::new(text);
    let (mut operations, mut operands) = (Vec::new(), Vec::new());
    while let Some(token) = parser.token()? {
        match token {
            PdfToken::Object(operand) => operands.push(operand),
            PdfToken::Word("BMC" | "BDC" | "EMC" | "MP" | "DP" | "BX" | "EX") => operands.clear(),
            PdfToken::Word(operator) => {
                operations.push(operation(operator, &operands)?);
                operands.clear();
            }
        }
    }
    if operands.is_empty() { Ok(operations) } else { Err("its last operands have no operator".into()) }
}

fn operation(operator: &str, operands: &[Object]) -> Result<PdfOperation, Reason> {
    let numbers = |count| operands.len() == count && operands.iter().all(|operand| operand.number().is_some());
    let is_named = matches!(operands, [Object::Name(_)]);
    let (effect, is_right) = match operator {
        "q" => (OperatorEffect::Save, numbers(0)),
        "Q" => (OperatorEffect::Restore, numbers(0)),
        "cm" => {
            let matrix = std::array::from_fn(|index| operands.get(index).and_then(Object::number).unwrap_or(0.0));
            (OperatorEffect::Transform(Affine::new(matrix)), numbers(6))
        }
        "h" => (OperatorEffect::BuildPath, numbers(0)),
        "m" | "l" => (OperatorEffect::BuildPath, numbers(2)),
        "v" | "y" | "re" => (OperatorEffect::BuildPath, numbers(4)),
        "c" => (OperatorEffect::BuildPath, numbers(6)),
        "W" | "W*" => (OperatorEffect::Clip, numbers(0)),
        "n" => (OperatorEffect::EndPath, numbers(0)),
        "S" | "s" | "f" | "F" | "f*" | "B" | "B*" | "b" | "b*" => (OperatorEffect::Paint, numbers(0)),
        "sh" | "Do" => (OperatorEffect::Paint, is_named),
        "g" | "G" => (OperatorEffect::SetColour, numbers(1)),
        "rg" | "RG" => (OperatorEffect::SetColour, numbers(3)),
        "k" | "K" => (OperatorEffect::SetColour, numbers(4)),
        "cs" | "CS" => (OperatorEffect::SetColour, is_named),
        "sc" | "SC" | "scn" | "SCN" => (OperatorEffect::SetColour, !operands.is_empty()),
        "w" | "J" | "j" | "M" | "i" => (OperatorEffect::SetState, numbers(1)),
        "Tr" => {
            let mode: f64 = operands.first().and_then(Object::number).unwrap_or(0.0);
            (OperatorEffect::SetGlyphPainting(GlyphPainting::of_mode(mode)), numbers(1))
        }
        "gs" | "ri" => (OperatorEffect::SetState, is_named),
        "d" => (OperatorEffect::SetState, matches!(operands, [Object::Array(_), Object::Number(_)])),
        _ => return Err(format!("the operator `{operator}` is not supported")),
    };
    if !is_right {
        return Err(format!("the operator `{operator}` has the wrong operands"));
    }
    let mut text = Vec::new();
    for operand in operands {
        operand.write(&mut text, &mut |_| None);
        text.push(b' ');
    }
    text.extend(operator.bytes().chain([b' ']));
    Ok(PdfOperation { effect, text, resource: resource(operator, operands) })
}

fn resource(operator: &str, operands: &[Object]) -> Option<(&'static str, String)> {
    let name = operands.last()?.name()?;
    let category = match operator {
        "gs" => "ExtGState",
        "sh" => "Shading",
        "Do" => "XObject",
        "scn" | "SCN" => "Pattern",
        "cs" | "CS" if !matches!(name, "DeviceGray" | "DeviceRGB" | "DeviceCMYK" | "Pattern") => "ColorSpace",
        _ => return None,
    };
    Some((category, name.into()))
}
