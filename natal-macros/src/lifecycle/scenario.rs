//! `scenario: "file.toml"`, read while the user's crate is built.

use std::path::PathBuf;

use natal_core::model::{Dimensions, Model};
use natal_core::scenario::Scenario;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Error, LitStr, Result};

/// More names than this would slow the build, and are checked when the run starts.
const MOST_SITES: usize = 1000;

/// The scenario that a tick is specialised to.
pub(super) struct Specialisation {
    file: LitStr,
    is_beside_source: bool,
    model: Model,
}

impl Specialisation {
    /// Looks in the crate's folder, and then beside the source file.
    pub fn load(file: LitStr) -> Result<Self> {
        let in_crate = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(file.value());
        let beside_source = file
            .span()
            .local_file()
            .map(|source| source.with_file_name(file.value()))
            .filter(|path| !in_crate.exists() && path.exists());
        let refuse = |message: String| Error::new_spanned(&file, message);
        let path = beside_source.as_ref().unwrap_or(&in_crate);
        if !path.exists() {
            return Err(refuse(format!(
                "there is no `{}` in the folder of Cargo.toml, nor beside this file",
                file.value()
            )));
        }
        // Data files are found from the real path, and messages keep the one that was written.
        let model = Scenario::load(path)
            .and_then(|scenario| Model::new(&scenario))
            .map_err(|error| refuse(error.to_string().replace(&path.display().to_string(), &file.value())))?;
        Ok(Self { is_beside_source: beside_source.is_some() || PathBuf::from(file.value()).is_absolute(), file, model })
    }

    /// The dimensions and the sampling mode, as a constant.
    pub fn shape(&self) -> (TokenStream, TokenStream) {
        let Dimensions { ages, adult_age, genotypes, stores_sperm } = self.model.dimensions;
        let sampling = format_ident!("{}", format!("{:?}", self.model.sampling));
        (
            quote!(Dimensions { ages: #ages, adult_age: #adult_age, genotypes: #genotypes, stores_sperm: #stores_sperm }),
            quote!(Sampling::#sampling),
        )
    }

    pub fn file(&self) -> &LitStr {
        &self.file
    }

    /// The type `Known`, which gives the stages their constants and the hooks what to check against.
    pub fn items(&self) -> TokenStream {
        let (Self { file, model, .. }, (dimensions, sampling)) = (self, self.shape());
        let (alleles, parameters) = (model.species.allele_names(), model.parameters.iter());
        let (demes, ages) = (model.space.demes(), model.dimensions.ages);
        let path = if self.is_beside_source {
            quote!(#file)
        } else {
            quote!(::core::concat!(::core::env!("CARGO_MANIFEST_DIR"), "/", #file))
        };
        let sites = match model.sites().map_or(&[][..], |sites| sites.names()) {
            names if names.len() <= MOST_SITES => quote!(Some(&[#(#names),*])),
            _ => quote!(None),
        };
        let data = model.document.data_read().into_iter();
        let data = data.filter_map(|(_, file)| std::path::absolute(file.path).ok()?.to_str().map(str::to_owned));
        quote! {
            /// Makes cargo rebuild when the file changes.
            const _: &[u8] = ::core::include_bytes!(#path);
            #(const _: &[u8] = ::core::include_bytes!(#data);)*

            struct Known;

            impl Shape for Known {
                const FIXED: Option<(Dimensions, Sampling)> = Some((#dimensions, #sampling));
            }

            impl Facts for Known {
                const FILE: &str = #file;
                const ALLELES: &[&str] = &[#(#alleles),*];
                const PARAMETERS: &[&str] = &["tick", #(#parameters),*];
                const DEMES: usize = #demes;
                const SITES: Option<&[&str]> = #sites;
                const AGES: usize = #ages;
            }
        }
    }
}
