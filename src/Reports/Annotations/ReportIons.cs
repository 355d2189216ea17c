using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>Each compound's ions, fragments and duplicates, and each one's observed isotope pattern against the expected one.</summary>
internal sealed class ReportIons
{
    // A compound shows every ion that is likelier its own than not, and is made up to this many with unlikelier ones.
    private const int MinIons = 3;

    private const double MinShareOfBestCall = 0.2;
    private const double MinAbundance = 1e-3;

    private readonly ReportData data;
    private readonly List<Envelope> envelopes = [];
    private readonly List<Envelope>[] likely;

    public ReportIons(ReportData data)
    {
        this.data = data;
        var members = new List<Member>?[data.Shown(data.Annotation.Compounds.Length)];
        for (var peak = 0; peak < data.Peaks.Count; peak++)
        {
            foreach (var call in data.Annotation.Peaks[peak].Calls)
            {
                if (data.CompoundRow(call.Formula) is >= 0 and var row && row < members.Length)
                    (members[row] ??= []).Add(new Member(peak, call));
            }
        }

        likely = new List<Envelope>[members.Length];
        for (var row = 0; row < members.Length; row++)
        {
            var own = Group(row, members[row] ?? []);
            var sure = own.FindAll(envelope => envelope.Probability >= 0.5);
            likely[row] = sure;
            envelopes.AddRange(sure);
            envelopes.AddRange(own.Except(sure).Take(MinIons - sure.Count));
        }
    }

    /// <summary>The names of the ions, or of the fragments, that are likelier a compound's own than not.</summary>
    public string Likely(int compoundRow, FeatureRole role) =>
        string.Join("  ", likely[compoundRow].Where(envelope => RoleOf(envelope) == role).Select(NameOf).Distinct());

    public Table Build(int plotPixels) =>
        new("Ions and fragments", envelopes.Count)
        {
            Owners = Rows.Indices(envelopes.Count, row => envelopes[row].CompoundRow),
            VisibleRows = 5,
            WhenEmpty = $"No feature is its own with a probability of {Annotation.MinCall} or more.",
            Columns =
            [
                Column.Text("Ion", row => data.Label(envelopes[row].Main.Call)),
                Column.Number("m/z", row => data.Mz[envelopes[row].Main.Peak], 4) with
                {
                    Links = new RowLinks(data.Features, Rows.Indices(envelopes.Count, row => envelopes[row].Main.Peak)),
                },
                Column.Number(ReportData.TimeLabel, row => data.Peaks.RtSeconds[envelopes[row].Main.Peak], 1),
                Column.Number("ppm", row => data.ErrorPpm(envelopes[row].Main.Peak, envelopes[row].Main.Call), 1),
                Column.Magnitude("Intensity", row => data.Intensity(envelopes[row].Main.Peak)),
                Column.Number("Peaks", row => envelopes[row].Members.Count) with
                {
                    Help = "The isotopologues that were found.",
                },
                Column.Probability("Probability", row => envelopes[row].Probability),
            ],
            Details = [data.Peaks.SampleCount > 0 ? Patterns(plotPixels) : null],
        };

    private FeatureRole RoleOf(Envelope envelope) => data.Lineage.EnvelopeRole(envelope.Main.Call);

    private string NameOf(Envelope envelope) => data.Lineage.IonName(envelope.Main.Call);

    /// <summary>Members come strongest first, and so do their envelopes, apart from those at the compound's own time, which lead.</summary>
    private List<Envelope> Group(int compoundRow, List<Member> members)
    {
        var best = 0.0;
        members.ForEach(member => best = Math.Max(best, member.Call.Probability));
        var own = new List<Envelope>();
        foreach (var member in members.FindAll(member => member.Call.Probability >= MinShareOfBestCall * best))
        {
            var host = own.Find(envelope =>
                envelope.Main.Call.Ion == member.Call.Ion
                && envelope.Main.Call.Derivation?.MainPeak == member.Call.Derivation?.MainPeak
                && envelope.Main.Call.Derivation?.Name == member.Call.Derivation?.Name
                && envelope.Main.Call.Instance == member.Call.Instance
                && CoElute(envelope.Main.Peak, member.Peak)
                && !envelope.Members.Exists(other => other.Call.Isotopologue == member.Call.Isotopologue)
            );
            if (host is null)
                own.Add(new Envelope(compoundRow, [member]));
            else
                host.Members.Add(member);
        }

        var leading = own.FindAll(envelope => CoElute(envelope.Main.Peak, data.Annotation.Compounds[compoundRow].Anchor));
        return [.. leading.Union(own)];
    }

    private bool CoElute(int peak, int other) =>
        Math.Abs(data.Peaks.RtSeconds[peak] - data.Peaks.RtSeconds[other]) <= data.Study.Instrument.CoElutionSeconds;

    private Plot Patterns(int plotPixels)
    {
        List<Mark> expected = [];
        List<Mark> observed = [];
        var pattern = new List<Isotopologue>();
        for (var row = 0; row < envelopes.Count; row++)
        {
            var main = envelopes[row].Main;
            var members = envelopes[row].Members;
            var adduct = FillPattern(main.Call, pattern);

            // The strongest feature is set at its expected height, since it need not be the strongest isotopologue.
            double scale = 100;
            double nearest = double.MaxValue;
            foreach (var (mass, abundance, label) in pattern)
            {
                var mz = adduct.MzOfIonMass(mass);
                if (Math.Abs(mz - main.Call.TheoreticalMz) < nearest)
                {
                    scale = 100 * abundance;
                    nearest = Math.Abs(mz - main.Call.TheoreticalMz);
                }
                if (abundance >= MinAbundance || members.Exists(member => member.Call.Isotopologue == label))
                    expected.Add(new Mark(row, mz, 100 * abundance, label.ToString(), -1));
            }

            foreach (var (peak, _) in members)
                observed.Add(new Mark(row, data.Mz[peak], scale * Ratio(peak, main.Peak), "", peak));
        }

        return new Plot(
            "Isotope pattern of the selected ion",
            "m/z",
            new Axis("Abundance (%)", IsLog: true, Max: 300),
            Draw(Series.Sticks, "Expected", expected) with
            {
                Tone = Tone.Grey,
                Labels = Rows.Texts(expected.Count, i => expected[i].Label),
            },
            Draw(Series.Points, "Observed", observed) with
            {
                Tone = Tone.Blue,
                Links = new RowLinks(data.Features, Rows.Indices(observed.Count, i => observed[i].Peak)),
            }
        )
        {
            HeightPixels = plotPixels,
        };

        static Series Draw(Func<string, double[], double[], Series> kind, string name, List<Mark> marks) =>
            kind(name, Rows.Numbers(marks.Count, i => marks[i].Mz), Rows.Numbers(marks.Count, i => Math.Round(marks[i].Percent, 3))) with
            {
                Owners = Rows.Indices(marks.Count, i => marks[i].Row),
            };
    }

    /// <summary>Leaves the pattern empty for a fragment whose name does not tell its atoms.</summary>
    private Adduct FillPattern(in PeakCall call, List<Isotopologue> pattern)
    {
        var formula = data.Study.Formulas[call.Formula];
        var adduct = data.Study.Ions[call.Ion].Adduct;
        pattern.Clear();
        try
        {
            adduct = call.Derivation is null ? adduct : Adduct.Parse(data.Lineage.IonName(call));
        }
        catch (FormatException)
        {
            return adduct;
        }

        if (adduct.CanForm(formula))
        {
            IsotopePattern.Fill(adduct.IonFormula(formula), MinAbundance / 20, pattern);
            IsotopePattern.MergeUnresolved(pattern, data.Study.Instrument.PeakWidth(call.TheoreticalMz) * adduct.ChargeCount);
        }

        return adduct;
    }

    /// <summary>Over the samples that show both peaks, since a weak one drops below detection in the others.</summary>
    private double Ratio(int peak, int main)
    {
        var weak = data.Peaks.IntensitiesOf(peak);
        var strong = data.Peaks.IntensitiesOf(main);
        double weakTotal = 0;
        double strongTotal = 0;
        for (var sample = 0; sample < weak.Length; sample++)
        {
            if (weak[sample] > 0 && strong[sample] > 0)
            {
                weakTotal += weak[sample];
                strongTotal += strong[sample];
            }
        }

        return strongTotal > 0 ? weakTotal / strongTotal : data.Intensity(peak) / data.Intensity(main);
    }

    private sealed record Member(int Peak, PeakCall Call);

    /// <summary>The isotopologues of one ion at one time, strongest first.</summary>
    private sealed class Envelope(int compoundRow, List<Member> members)
    {
        public int CompoundRow => compoundRow;

        public List<Member> Members => members;

        public Member Main => members[0];

        public double Probability => Main.Call.Probability;
    }

    private sealed record Mark(int Row, double Mz, double Percent, string Label, int Peak);
}
