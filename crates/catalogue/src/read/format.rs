use crate::keyword::keywords;

keywords! {
    /// A kind of catalogue file that can be read.
    #[derive(Default)]
    pub enum Format {
        /// A delimited or space-aligned table with a header: ComCat, FDSN text, CSEP, HMTK, ISC-GEM and others.
        #[default]
        Table => "table" | "csv" | "tsv" | "text" | "fdsn" | "comcat" | "csep" | "hmtk",
        /// An array of JSON records, or one record on each line.
        Json => "json",
        /// GeoJSON point features.
        GeoJson => "geojson",
        /// QuakeML 1.0 to 1.2.
        QuakeMl => "quakeml" | "xml",
        /// ZMAP's 9 or 10 columns, and any more.
        Zmap => "zmap",
        /// hypoDD's `.reloc`, `.loc` and `event.dat` files.
        HypoDd => "hypodd" | "reloc",
        /// GrowClust's `out.growclust_cat`.
        GrowClust => "growclust",
        /// The `.gc` files of the Hauksson, Yang and Shearer catalogue.
        Hauksson => "hauksson" | "gc",
        /// The SCEDC's catalogue of focal mechanisms.
        ScedcFocal => "scedc-focal",
        /// The Waldhauser and Schaff catalogue of northern California, and its real-time sequel.
        NcaEqDd => "ncaeqdd",
        /// The SCEDC's SCEC_DC listing.
        ScecDc => "scec-dc" | "scec_dc",
        /// The SCEDC's SCSN listing, in degrees and minutes.
        Scsn => "scsn",
        /// The Global CMT project's five lines for each event.
        Ndk => "ndk",
        /// An Excel workbook with a table on one of its sheets.
        Xlsx => "xlsx",
        /// hypoDD's phase files.
        HypoDdPhase => "hypodd-phase" | "pha",
        /// Hypoinverse's summary and archive files, and summaries in the style of HYPO71.
        Hypoinverse => "hypoinverse" | "arc" | "hypo71",
        /// SEISAN's Nordic format.
        Nordic => "nordic" | "seisan",
        /// NonLinLoc's `.hyp` files.
        NonLinLoc => "nonlinloc" | "nlloc",
        /// Bulletins in ISF, IMS1.0 or GSE2.
        Isf => "isf" | "ims" | "ims1.0" | "gse2",
        /// SeisComP's own XML.
        SeisComp => "seiscomp" | "scml" | "sc3ml",
        /// The Global CMT project's 13 lines for each event.
        CmtSolution => "cmtsolution",
        /// The hypocentre records of the Japan Meteorological Agency.
        Jma => "jma",
        /// VELEST's `.cnv` files.
        Velest => "velest" | "cnv",
        /// QuakeMigrate's `.event` files.
        QuakeMigrate => "quakemigrate",
        /// KML placemarks, plain or zipped as KMZ.
        Kml => "kml" | "kmz",
        /// A workbook in the XML of Excel 2003, which is often named `.xls`.
        ExcelXml => "excel-xml",
        /// A table in Apache Parquet. It needs the feature `parquet`.
        Parquet => "parquet",
        /// XML of no known schema, with an element for each event: agencies' feeds, RSS and Atom.
        XmlRecords => "xml-records" | "rss" | "atom",
        /// Pyrocko's event files, plain or in YAML.
        Pyrocko => "pyrocko",
        /// The events and phases that the SCEDC's STP lists.
        Stp => "stp",
    }
}

impl Format {
    pub(super) fn is_xml(self) -> bool {
        matches!(self, Self::QuakeMl | Self::SeisComp | Self::Kml | Self::ExcelXml | Self::XmlRecords)
    }
}
