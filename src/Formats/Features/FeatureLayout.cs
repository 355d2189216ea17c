using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>
/// One program's way of laying out a delimited feature table, as column keys (see <see cref="Header"/>).
/// To support another program, add an entry to <see cref="All"/>.
/// </summary>
/// <param name="Signature">Columns that, all together, only this program writes.</param>
/// <param name="Ids">The first that is present holds the ids. The empty key stands for an unnamed first column.</param>
/// <param name="Unit">The unit that the program always uses, if it has one.</param>
/// <param name="Descriptors">Numeric columns that are not samples, besides <see cref="CommonDescriptors"/>.</param>
internal sealed record FeatureLayout(string Name, string[] Signature, string[] Ids, TimeUnit? Unit, string[] Descriptors)
{
    public static readonly string[] MzKeys =
    [
        "mz",
        "mzmed",
        "medmz",
        "rowmz",
        "averagemz",
        "mzmean",
        "meanmz",
        "masstocharge",
        "moverz",
        "precursormz",
        "mzda",
        "mzth",
    ];

    public static readonly string[] TimeKeys =
    [
        "rt",
        "rtmed",
        "medrt",
        "rtime",
        "retentiontime",
        "rettime",
        "rowretentiontime",
        "averagert",
        "rtmean",
        "meanrt",
        "time",
    ];

    /// <summary>Measures of a single sample, best first: heights keep isotope ratios better than areas, whose bounds shrink with the peak.</summary>
    public static readonly string[] SingleSampleKeys =
    [
        "intensity",
        "maxo",
        "height",
        "peakheight",
        "into",
        "area",
        "peakarea",
        "abundance",
        "int",
        "intb",
    ];

    public static readonly string[] CommonDescriptors =
    [
        "mzmin",
        "mzmax",
        "minmz",
        "maxmz",
        "rtmin",
        "rtmax",
        "minrt",
        "maxrt",
        "rtstart",
        "rtend",
        "mass",
        "neutralmass",
        "charge",
        "z",
        "ppm",
        "sn",
        "snr",
        "width",
        "fwhm",
        "ccs",
        "score",
        "quality",
        "mean",
        "median",
        "sd",
        "cv",
        "rsd",
        "fold",
        "foldchange",
        "log2fold",
        "tstat",
        "pvalue",
        "qvalue",
        "anova",
        "npeaks",
        "pcgroup",
        "isotopes",
        "adduct",
        "mslevel",
        "index",
        "row",
        "x",
        "unnamed0",
        "name",
        "formula",
        "comment",
        "group",
        "polarity",
    ];

    private static readonly string[] CommonIds =
    [
        "featureid",
        "id",
        "rowid",
        "peakid",
        "rownames",
        "feature",
        "peak",
        "alignmentid",
        "",
        "unnamed0",
    ];

    public static readonly FeatureLayout[] All =
    [
        new(
            "El-MAVEN",
            ["medmz", "medrt"],
            ["groupid", .. CommonIds],
            TimeUnit.Minutes,
            [
                "label",
                "metagroupid",
                "goodpeakcount",
                "maxquality",
                "adductname",
                "isotopelabel",
                "compound",
                "compoundid",
                "expectedrtdiff",
                "ppmdiff",
                "parent",
                "ms2eventcount",
                "category",
            ]
        ),
        new(
            "asari",
            ["idnumber", "rtime"],
            ["idnumber"],
            TimeUnit.Seconds,
            ["rtimeleftbase", "rtimerightbase", "parentmasstrackid", "cselectivity", "goodnessfitting", "detectioncounts"]
        ),
        new(
            "xcms peaks",
            ["mz", "rt", "into"],
            CommonIds,
            null,
            [
                "sample",
                "intf",
                "maxf",
                "i",
                "egauss",
                "mu",
                "sigma",
                "h",
                "f",
                "dppm",
                "scale",
                "scpos",
                "scmin",
                "scmax",
                "lmin",
                "lmax",
                "isfilled",
            ]
        ),
        new("xcms", ["npeaks"], [.. CommonIds, "featureidx", "name"], null, ["maxint", "peakidx", "featureidx", "updown", "metlin"]),
        new("plain", [], CommonIds, null, []),
    ];

    public static FeatureLayout Of(Header header) => Array.Find(All, layout => Array.TrueForAll(layout.Signature, header.Has))!;
}
