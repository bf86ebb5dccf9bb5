//! `#[derive(Persist)]`, which `quoin-persist` re-exports.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Data, DeriveInput, Field, Fields, Ident, Member, parse_macro_input, parse_quote};

/// Writes the fields in their order, and before those of a variant its number. A field that is marked
/// `#[persist(skip)]` is not written, and is read as its default.
#[proc_macro_derive(Persist, attributes(persist))]
pub fn derive_persist(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let DeriveInput { ident, mut generics, data, .. } = parse_macro_input!(input as DeriveInput);
    let (write, read): (TokenStream, TokenStream) = match &data {
        Data::Struct(it) => {
            let Shape { pattern, writes, value } = Shape::of(quote!(Self), &it.fields);
            (quote!(let #pattern = self; #writes), quote!(Ok(#value)))
        }
        Data::Enum(it) if it.variants.len() <= 256 => {
            let (mut write_arms, mut read_arms): (Vec<TokenStream>, Vec<TokenStream>) = Default::default();
            for (number, variant) in (0..=u8::MAX).zip(&it.variants) {
                let name: &Ident = &variant.ident;
                let Shape { pattern, writes, value } = Shape::of(quote!(Self::#name), &variant.fields);
                write_arms.push(quote!(#pattern => { out.put(&#number); #writes }));
                read_arms.push(quote!(#number => Ok(#value),));
            }
            (
                quote!(match self { #(#write_arms)* }),
                quote!(match input.get::<u8>()? { #(#read_arms)* _ => Err(::quoin_persist::Damaged) }),
            )
        }
        _ => return quote!(compile_error!("only a struct, or an enum of up to 256 variants, can persist");).into(),
    };
    generics.type_params_mut().for_each(|it| it.bounds.push(parse_quote!(::quoin_persist::Persist)));
    let (parameters, arguments, clause) = generics.split_for_impl();
    quote! {
        #[automatically_derived]
        impl #parameters ::quoin_persist::Persist for #ident #arguments #clause {
            fn write(&self, out: &mut ::quoin_persist::Encoder) { #write }

            #[inline]
            fn read(input: &mut ::quoin_persist::Decoder) -> ::core::result::Result<Self, ::quoin_persist::Damaged> { #read }
        }
    }
    .into()
}

/// The code for a struct, or for one variant.
struct Shape {
    /// It copies nothing, so a packed struct needs an implementation of its own.
    pattern: TokenStream,
    writes: TokenStream,
    value: TokenStream,
}

impl Shape {
    fn of(path: TokenStream, fields: &Fields) -> Shape {
        let is_skipped = |field: &Field| field.attrs.iter().any(|it| it.path().is_ident("persist"));
        let (skipped, kept): (Vec<_>, Vec<_>) = fields.members().zip(fields).partition(|(_, field)| is_skipped(field));
        let [skipped, kept]: [Vec<Member>; 2] = [skipped, kept].map(|part| part.into_iter().map(|it| it.0).collect());
        let names: Vec<Ident> = (0..kept.len()).map(|index: usize| format_ident!("field{index}")).collect();
        Shape {
            pattern: quote!(#path { #(#kept: #names,)* .. }),
            writes: quote!(#(out.put(#names);)*),
            value: quote!(#path { #(#kept: input.get()?,)* #(#skipped: ::core::default::Default::default(),)* }),
        }
    }
}
