//! Checks the content stream operators of a special, and tells what each does to the graphics state.

use vello_cpu::kurbo::Affine;

use super::{
    Object,
    syntax::{Fault, Parser, Token},
};

pub(super) enum Effect {
    Save,
    Restore,
    Transform(Affine),
    BuildPath,
    Clip,
    EndPath,
    Paint,
    SetColour,
    SetState,
}

pub(super) struct Operation {
    pub effect: Effect,
    /// With its operands, and a space at the end.
    pub text: Vec<u8>,
    /// The category and name of a resource that it uses.
    pub resource: Option<(&'static str, String)>,
}

/// Marked content is left out: it draws nothing, and need not nest with `q` and `Q`.
pub(super) fn parse(text: &[u8]) -> Result<Vec<Operation>, Fault> {
    let mut parser = Parser::new(text);
    let (mut operations, mut operands) = (Vec::new(), Vec::new());
    while let Some(token) = parser.token()? {
        match token {
            Token::Object(operand) => operands.push(operand),
            Token::Word("BMC" | "BDC" | "EMC" | "MP" | "DP" | "BX" | "EX") => operands.clear(),
            Token::Word(operator) => {
                operations.push(operation(operator, &operands)?);
                operands.clear();
            }
        }
    }
    if operands.is_empty() { Ok(operations) } else { Err("its last operands have no operator".into()) }
}

fn operation(operator: &str, operands: &[Object]) -> Result<Operation, Fault> {
    let numbers = |count| operands.len() == count && operands.iter().all(|operand| operand.number().is_some());
    let is_named = matches!(operands, [Object::Name(_)]);
    let (effect, is_right) = match operator {
        "q" => (Effect::Save, numbers(0)),
        "Q" => (Effect::Restore, numbers(0)),
        "cm" => {
            let matrix = std::array::from_fn(|index| operands.get(index).and_then(Object::number).unwrap_or(0.0));
            (Effect::Transform(Affine::new(matrix)), numbers(6))
        }
        "h" => (Effect::BuildPath, numbers(0)),
        "m" | "l" => (Effect::BuildPath, numbers(2)),
        "v" | "y" | "re" => (Effect::BuildPath, numbers(4)),
        "c" => (Effect::BuildPath, numbers(6)),
        "W" | "W*" => (Effect::Clip, numbers(0)),
        "n" => (Effect::EndPath, numbers(0)),
        "S" | "s" | "f" | "F" | "f*" | "B" | "B*" | "b" | "b*" => (Effect::Paint, numbers(0)),
        "sh" | "Do" => (Effect::Paint, is_named),
        "g" | "G" => (Effect::SetColour, numbers(1)),
        "rg" | "RG" => (Effect::SetColour, numbers(3)),
        "k" | "K" => (Effect::SetColour, numbers(4)),
        "cs" | "CS" => (Effect::SetColour, is_named),
        "sc" | "SC" | "scn" | "SCN" => (Effect::SetColour, !operands.is_empty()),
        "w" | "J" | "j" | "M" | "i" | "Tr" => (Effect::SetState, numbers(1)),
        "gs" | "ri" => (Effect::SetState, is_named),
        "d" => (Effect::SetState, matches!(operands, [Object::Array(_), Object::Number(_)])),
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
    Ok(Operation { effect, text, resource: resource(operator, operands) })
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
