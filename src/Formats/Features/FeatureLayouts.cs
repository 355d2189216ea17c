using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>The programs whose tables are recognised. The first layout that fits a header is used.</summary>
internal static class FeatureLayouts
{
    public static readonly FeatureLayout Plain = new("plain");

    public static readonly FeatureLayout MzTab = new("mzTab-M", "smfid", "expmasstocharge")
    {
        Ids = ["optglobalfeatureid", "smfid"],
        SampleNames = ["abundance_assay*", "abundance_study_variable*"],
        Descriptors = ["*"],
    };

    public static readonly FeatureLayout[] All =
    [
        MzTab,
        new("El-MAVEN", "medmz", "medrt")
        {
            Ids = ["groupid", .. ColumnKeys.Ids],
            Unit = TimeUnit.Minutes,
            Descriptors = Words(
                "label metagroupid goodpeakcount maxquality adductname isotopelabel "
                    + "compound compoundid expectedrtdiff ppmdiff parent ms2eventcount category"
            ),
        },
        new("asari", "idnumber", "rtime")
        {
            Ids = ["idnumber"],
            Unit = TimeUnit.Seconds,
            Descriptors = Words("rtimeleftbase rtimerightbase parentmasstrackid peakarea cselectivity goodnessfitting detectioncounts"),
        },
        new("MZmine", "rowmz")
        {
            Unit = TimeUnit.Minutes,
            SampleNames = ["*?peak?area", "*?feature?area", "*?peak?height", "*?feature?height"],
            Descriptors = Words(
                "row?* correlationgroupid annotationnetworknumber bestion automs2verify identifiedbyn partners neutralmmass"
            ),
        },
        new("MZmine modular", "datafile:*|rtrangemin|mzrangemin")
        {
            Unit = TimeUnit.Minutes,
            SampleNames = ["datafile?*?area", "datafile?*?height"],
            Descriptors = Words(
                "*:* datafile?* *_range?m* alignment_scores?* ion_identities?* fragmentscans featuregroup asymmetryfactor tailingfactor"
            ),
        },
        new("MS-DIAL", "alignmentid|averagertmin", "averagemz")
        {
            Unit = TimeUnit.Minutes,
            SamplesListedBy = ["filetype", "injectionorder", "class"],
            SamplesAfter = SpectrumColumn.Key,
            Descriptors = Words(
                "average?* fill reference?* annotation?tag* isotope?tracking* *similarity "
                    + "*dot?product matched?peaks* fragmentpresence totalscore snaverage"
            ),
        },
        new("MS-DIAL peak list", "precursormz", "rtleftmin") { Unit = TimeUnit.Minutes, SampleNames = ["height", "area"] },
        new("Compound Discoverer", "area: *|area..*|norm*area: *|group area: *|calcmw|annotdeltamassppm")
        {
            Unit = TimeUnit.Minutes,
            SampleNames = ["area:*", "area..*f*", "norm*area:*", "norm..area..*", "group area:*", "areamax"],
            Descriptors = Words("*:* calcmw molecularweight annot* *results *best?match* *hits"),
        },
        new("Progenesis QI", "compound", "neutralmassda|maximumabundance|chromatographicpeakwidthmin|isotopedistribution")
        {
            Ids = ["compound"],
            Unit = TimeUnit.Minutes,
            SamplesUnder = ["rawabundance", "normalisedabundance", "normalizedabundance"],
            Descriptors = Words(
                "neutralmassda chromatographic?peak?width* drift?time* ccs* identifications "
                    + "anovap maxfoldchange highestmean lowestmean isotopedistribution "
                    + "maximumabundance minimumcv accepted?* adducts fragmentationscore "
                    + "mass?error* isotopesimilarity retention?time?error* compoundlink"
            ),
        },
        new("MetaboScape GNPS", "pepmass", "featureid|sharedname")
        {
            Unit = TimeUnit.Seconds,
            SamplesAfter = "maxintensity",
            Descriptors = Words("sharedname sigmascore namemetaboscape *_MeanIntensity *_MaxIntensity"),
        },
        new("MetaboScape", "mzmeas|bucketlabel")
        {
            // Some versions drop a letter from "Feature ID".
            Ids = ["featurid", .. ColumnKeys.Ids],
            Descriptors = Words(
                "bucketlabel mmeas ions msms annotations aq annotationsource "
                    + "boxplot flags include msigma Δ* *[ppm] *[mDa] ccs?* mob?*1/k0* *rsd*"
            ),
        },
        new("MetaboLights", "masstocharge", "databaseidentifier|metaboliteidentification")
        {
            Ids = [],
            HasRowPerCompound = true,
            SamplesAfter = "smallmoleculeabundancestderrorsub",
            Descriptors = Words(
                "databaseidentifier chemicalformula smiles inchi metaboliteidentification "
                    + "fragmentation modifications taxid species database "
                    + "databaseversion reliability uri searchengine searchenginescore smallmolecule?abundance*"
            ),
        },
        new("notame", "mass")
        {
            Title = "injectionorder",
            Method = "column",
            MayRepeatIds = true,
            Masses = MassKind.Mz,
            Unit = TimeUnit.Minutes,
            SamplesListedBy = ["injectionorder"],
        },
        new(
            "Agilent",
            "mass|massavg",
            "compound|compoundname",
            "ionizationmode|ms1compositespectrum|compositespectrum|compoundalgo|alignmentvalue|[area]*|[height]*|*(raw)"
        )
        {
            Ids = ["compound", "compoundname"],
            MayRepeatIds = true,
            Masses = MassKind.Neutral,
            IonLists = ["ms1compositespectrum", "compositespectrum"],
            AbsentIntensity = 1,
            Unit = TimeUnit.Minutes,
            SampleNames = ["*(raw)", "[area]*", "[height]*"],
            Descriptors = Words("frequency alignmentvalue annotations compoundalgo casnumber score* numberpassed"),
        },
        new("Workflow4Metabolomics", "namecustom|variablemetadata")
        {
            Ids = ["variablemetadata", "name", .. ColumnKeys.Ids],
            HasDataMatrix = true,
            Descriptors = ["namecustom", "peakidx"],
        },
        new("xcms peaks", "mz", "rt", "into")
        {
            Descriptors = Words("sample intf maxf i egauss mu sigma h f dppm scale scpos scmin scmax lmin lmax isfilled betacor betasnr"),
        },
        new("xcms", "npeaks")
        {
            Ids = [.. ColumnKeys.Ids, "featureidx", "name"],
            Descriptors = Words("maxint peakidx featureidx updown metlin peakgroup usernotes"),
        },
        Plain,
    ];

    public static FeatureLayout Of(Header header) => Array.Find(All, layout => layout.Fits(header))!;

    private static string[] Words(string list) => list.Split(' ');
}
