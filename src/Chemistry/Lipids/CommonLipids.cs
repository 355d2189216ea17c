namespace Ionweave.Chemistry.Lipids;

/// <summary>
/// The lipids of the built-in library. A sum composition's level is that of its class times the chance that chains drawn from the
/// usual mixes add up to it. Each tenfold of the level is one grade, and what falls below the first grade is left out.
/// </summary>
internal static class CommonLipids
{
    private const double LevelOfFirstGrade = 0.005;

    /// <summary>With a fraction, which orders the lipids of one grade.</summary>
    public static Dictionary<SumComposition, double> Grades { get; } = Generate().ToDictionary();

    private static IEnumerable<(SumComposition Lipid, double Grade)> Generate()
    {
        var one = ChainMix.Acyl;
        var two = one + one;
        var ether = ChainMix.Alkyl + one;
        var four = ChainMix.Cardiolipin + ChainMix.Cardiolipin + ChainMix.Cardiolipin + ChainMix.Cardiolipin;

        // The levels are model-labelled: roughly a class's signal in plasma or tissue, if that of the phosphatidylcholines is 1,000.
        return
        [
            .. Classes(one, false, 0, ("FA", 300), ("LPC", 300), ("CE", 100), ("LPE", 30), ("MG", 4), ("LPI", 3)),
            .. Classes(one, false, 0, ("LPA", 1), ("LPG", 1), ("LPS", 1)),
            .. Classes(ChainMix.Shortened, false, 0, ("CAR", 40)),
            .. Classes(ChainMix.Shortened, false, 1, ("CAR", 3)),
            .. Classes(ChainMix.Alkyl, true, 0, ("LPC", 8), ("LPE", 3)),
            .. Classes(two, false, 0, ("PC", 1000), ("PE", 150), ("PI", 50), ("DG", 50), ("PS", 20), ("PG", 8), ("PA", 2)),
            .. Classes(ether, true, 0, ("PC", 100), ("PE", 80)),
            .. Classes(two + one, false, 0, ("TG", 1500)),
            .. Classes(ether + one, true, 0, ("TG", 4)),
            .. Classes(four, false, 0, ("CL", 4)),
            .. Classes(ChainMix.Ceramide, false, 2, ("SM", 400), ("Cer", 40), ("HexCer", 8), ("Hex2Cer", 2), ("Hex3Cer", 0.5)),
            .. Classes(ChainMix.Ceramide, false, 2, ("SHexCer", 1), ("GM3", 1)),
            .. Classes(ChainMix.Ceramide, false, 3, ("SM", 3), ("Cer", 2), ("HexCer", 1), ("SHexCer", 0.5)),
        ];
    }

    private static IEnumerable<(SumComposition, double)> Classes(
        ChainMix chains,
        bool isEther,
        int oxygens,
        params (string Name, double Level)[] classes
    ) =>
        classes.SelectMany(kind =>
            chains
                .AtLeast(LevelOfFirstGrade / kind.Level)
                .Select(sum =>
                    (
                        new SumComposition(LipidClass.Named(kind.Name)!, isEther, sum.Carbons, sum.DoubleBonds, oxygens),
                        Math.Clamp(1 + Math.Log10(kind.Level * sum.Share / LevelOfFirstGrade), 1, 5.9)
                    )
                )
        );
}
