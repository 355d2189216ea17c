namespace Ionweave.Formats.Features;

/// <summary>What columns are called in any program's table, as keys, best first.</summary>
internal static class ColumnKeys
{
    public static readonly string[] Ids = [.. Words("featureid id rowid peakid rownames feature peak alignmentid"), "", "unnamed0"];

    public static readonly string[] Mz = Words(
        "mz mzmed medmz rowmz averagemz mzmean meanmz mzmeas mzcf masstocharge "
            + "expmasstocharge masstochargeratio moverz precursormz pepmass "
            + "mzda mzth mzvalue observedmz measuredmz featuremz mzavg avgmz mzmedian medianmz mzapex apexmz moverzquant"
    );

    /// <summary>Stand in for m/z where a table has none.</summary>
    public static readonly string[] NeutralMass = Words("neutralmass neutralmassda calcmw molecularweight mw mmeas");

    /// <summary>Likewise, but people write m/z under these names too.</summary>
    public static readonly string[] AnyMass = Words("mass massavg massda accuratemass exactmass monoisotopicmass");

    /// <summary>Serve as ids where a table has none, if they are unique.</summary>
    public static readonly string[] Names = Words("featurename name peakname compound compoundname metabolite metabolitename label");

    public static readonly string[] Polarity = Words(
        "polarity ionmode ionizationmode ionisationmode esimode ionpolarity scanpolarity msmode mode ionization ionisation esi split"
    );

    public static readonly string[] Adduct = Words(
        "adduct adducttype adductname adduction precursortype precursoradduct referenceion iontype ionspecies ion modifications"
    );

    public static readonly string[] Time = Words(
        "rt rtmed medrt rtime retentiontime rettime rowretentiontime averagert rtmean "
            + "meanrt rtcf apexrt rtapex featurert rtavg avgrt rtmedian medianrt time tr"
    );

    public static readonly (string Start, string End)[] MzBounds = Pairs("mzmin:mzmax minmz:maxmz mzrangemin:mzrangemax mzstart:mzend");

    public static readonly (string Start, string End)[] TimeBounds = Pairs(
        "rtmin:rtmax minrt:maxrt rtrangemin:rtrangemax rtstart:rtend rtimeleftbase:rtimerightbase rtleftmin:rtrightmin "
            + "retentiontimeinsecondsstart:retentiontimeinsecondsend"
    );

    /// <summary>Measures of a single sample: heights keep isotope ratios better than areas, whose bounds shrink with the peak.</summary>
    public static readonly string[] SingleSample = Words("intensity maxo height peakheight into area peakarea abundance int intb");

    /// <summary>Never samples.</summary>
    public static readonly HashSet<string> Descriptors =
    [
        .. Mz,
        .. Time,
        .. MzBounds.Concat(TimeBounds).SelectMany(pair => (string[])[pair.Start, pair.End]),
        .. NeutralMass,
        .. AnyMass,
        .. Words("charge z ppm sn snr width peakwidth fwhm ccs mobility drifttime quality"),
        .. Words("score mean median sd cv rsd fold foldchange log2fold tstat pvalue qvalue anova npeaks pcgroup isotopes adduct mslevel"),
        .. Words("index row x unnamed0 name formula molecularformula comment group polarity kegg cas pubchem pubchemcid chebi hmdb"),
    ];

    private static string[] Words(string list) => list.Split(' ');

    private static (string, string)[] Pairs(string list) =>
        [.. Words(list).Select(pair => pair.Split(':')).Select(ends => (ends[0], ends[1]))];
}
