namespace Ionweave.Reports.Toolkit;

/// <summary>A published work, with those that several reports cite.</summary>
internal sealed record Citation(string Reference, string? Doi = null)
{
    public static readonly Citation MetAssign = new(
        "Daly R, Rogers S, Wandy J, Jankevics A, Burgess KEV, Breitling R (2014). MetAssign: probabilistic "
            + "annotation of metabolites from LC-MS data using a Bayesian clustering approach. Bioinformatics 30:2764-2771.",
        "10.1093/bioinformatics/btu370"
    );

    public static readonly Citation CliqueMS = new(
        "Senan O, Aguilar-Mogas A, Navarro M, et al. (2019). CliqueMS: a computational tool for annotating in-source metabolite "
            + "ions from LC-MS untargeted metabolomics data based on a coelution similarity network. Bioinformatics 35:4089-4097.",
        "10.1093/bioinformatics/btz207"
    );

    public static readonly Citation Rogers = new(
        "Rogers S, Scheltema RA, Girolami M, Breitling R (2009). "
            + "Probabilistic assignment of formulas to mass peaks in metabolomics experiments. Bioinformatics 25:512-518.",
        "10.1093/bioinformatics/btn642"
    );

    public static readonly Citation ProbMetab = new(
        "Silva RR, Jourdan F, Salvanha DM, et al. (2014). "
            + "ProbMetab: an R package for Bayesian probabilistic annotation of LC-MS-based metabolomics. Bioinformatics 30:1336-1337.",
        "10.1093/bioinformatics/btu019"
    );

    public static readonly Citation Vehtari = new(
        "Vehtari A, Gelman A, Simpson D, Carpenter B, Bürkner P-C (2021). Rank-normalization, folding, "
            + "and localization: an improved R-hat for assessing convergence of MCMC. Bayesian Analysis 16:667-718.",
        "10.1214/20-BA1221"
    );
}
