namespace Ionweave.Reports.Toolkit;

/// <summary>A published work, and all those that the reports cite.</summary>
/// <param name="InText">How a sentence names it.</param>
internal sealed record Citation(string InText, string Reference, string Doi)
{
    public static readonly Citation MetAssign = new(
        "Daly et al. 2014",
        "Daly R, Rogers S, Wandy J, Jankevics A, Burgess KEV, Breitling R (2014). MetAssign: probabilistic "
            + "annotation of metabolites from LC-MS data using a Bayesian clustering approach. Bioinformatics 30:2764-2771.",
        "10.1093/bioinformatics/btu370"
    );

    public static readonly Citation CliqueMS = new(
        "Senan et al. 2019",
        "Senan O, Aguilar-Mogas A, Navarro M, et al. (2019). CliqueMS: a computational tool for annotating in-source metabolite "
            + "ions from LC-MS untargeted metabolomics data based on a coelution similarity network. Bioinformatics 35:4089-4097.",
        "10.1093/bioinformatics/btz207"
    );

    public static readonly Citation Rogers = new(
        "Rogers et al. 2009",
        "Rogers S, Scheltema RA, Girolami M, Breitling R (2009). "
            + "Probabilistic assignment of formulas to mass peaks in metabolomics experiments. Bioinformatics 25:512-518.",
        "10.1093/bioinformatics/btn642"
    );

    public static readonly Citation ProbMetab = new(
        "Silva et al. 2014",
        "Silva RR, Jourdan F, Salvanha DM, et al. (2014). "
            + "ProbMetab: an R package for Bayesian probabilistic annotation of LC-MS-based metabolomics. Bioinformatics 30:1336-1337.",
        "10.1093/bioinformatics/btu019"
    );

    public static readonly Citation FragPred = new(
        "Nikolskiy et al. 2015",
        "Nikolskiy I, Siuzdak G, Patti GJ (2015). Discriminating precursors of common fragments for "
            + "large-scale metabolite profiling by triple quadrupole mass spectrometry. Bioinformatics 31:2017-2023.",
        "10.1093/bioinformatics/btv085"
    );

    public static readonly Citation Vehtari = new(
        "Vehtari et al. 2021",
        "Vehtari A, Gelman A, Simpson D, Carpenter B, Bürkner P-C (2021). Rank-normalization, folding, "
            + "and localization: an improved R-hat for assessing convergence of MCMC. Bayesian Analysis 16:667-718.",
        "10.1214/20-BA1221"
    );

    public static readonly Citation Sumner = new(
        "Sumner et al. 2007",
        "Sumner LW, Amberg A, Barrett D, et al. (2007). "
            + "Proposed minimum reporting standards for chemical analysis. Metabolomics 3:211-221.",
        "10.1007/s11306-007-0082-2"
    );

    public static readonly Citation KindAndFiehn = new(
        "Kind and Fiehn 2007",
        "Kind T, Fiehn O (2007). Seven Golden Rules for heuristic filtering of molecular formulas "
            + "obtained by accurate mass spectrometry. BMC Bioinformatics 8:105.",
        "10.1186/1471-2105-8-105"
    );

    public static readonly Citation BenjaminiAndHochberg = new(
        "Benjamini and Hochberg 1995",
        "Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and powerful approach "
            + "to multiple testing. Journal of the Royal Statistical Society B 57:289-300.",
        "10.1111/j.2517-6161.1995.tb02031.x"
    );

    public static readonly Citation Li = new(
        "Li et al. 2021",
        "Li Y, Kind T, Folz J, Vaniya A, Mehta SS, Fiehn O (2021). Spectral entropy outperforms MS/MS dot product similarity "
            + "for small-molecule compound identification. Nature Methods 18:1524-1531.",
        "10.1038/s41592-021-01331-z"
    );

    public static readonly Citation Schymanski = new(
        "Schymanski et al. 2014",
        "Schymanski EL, Jeon J, Gulde R, et al. (2014). Identifying small molecules via high resolution mass spectrometry: "
            + "communicating confidence. Environmental Science and Technology 48:2097-2098.",
        "10.1021/es5002105"
    );

    public static Citation[] All =>
        [BenjaminiAndHochberg, MetAssign, KindAndFiehn, Li, FragPred, Rogers, Schymanski, CliqueMS, ProbMetab, Sumner, Vehtari];
}
