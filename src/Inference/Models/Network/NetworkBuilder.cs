using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Network;

/// <summary>Turns a study's readings into the sampler's model, whose choices are the readings in the same order.</summary>
internal sealed class NetworkBuilder
{
    private readonly Study study;
    private readonly Reading[] readings;
    private readonly List<int> sources = [];
    private readonly List<Link> links = [];

    private NetworkBuilder(Study study, Reading[] readings)
    {
        this.study = study;
        this.readings = readings;
    }

    public static NetworkModel Build(Study study, Connections connections, Reading[] readings, NetworkParameters settings)
    {
        int[] starts =
        [
            .. Enumerable.Range(0, readings.Length).Where(r => r == 0 || readings[r].Match.Peak != readings[r - 1].Match.Peak),
            readings.Length,
        ];
        var likelihoods = ReadingLikelihood.Of(study, readings, settings);
        var builder = new NetworkBuilder(study, readings);
        builder.LinkIonsOfOneCompound(settings.IsotopeTolerance);
        builder.KeepPeaksFromSupportingThemselves(starts, connections);

        var bySource = new Buckets([.. builder.sources], readings.Length);
        var choices = new Choice[readings.Length];
        var linkStarts = new int[readings.Length + 1];
        for (var r = 0; r < readings.Length; r++)
        {
            choices[r] = new Choice(readings[r].Match.Formula, readings[r].IsMain, likelihoods[r]);
            linkStarts[r + 1] = linkStarts[r] + bySource[r].Length;
        }

        return new NetworkModel(
            starts,
            choices,
            linkStarts,
            builder.links.ToArray().At(bySource.Range(0, readings.Length - 1)),
            connections
        );
    }

    /// <summary>
    /// An isotopologue is connected to its main peak, and counts in the isotope term too if their ratio is right.
    /// Co-eluting adducts, which the paper proposes to treat alike, have no ratio to meet.
    /// </summary>
    private void LinkIonsOfOneCompound(double isotopeTolerance)
    {
        var seconds = study.Peaks.RtSeconds;
        var reach = Readings.CoElutionSeconds(study);
        var ofFormula = new Buckets(Array.ConvertAll(readings, reading => reading.Match.Formula), study.Candidates.Count);
        for (var formula = 0; formula < ofFormula.Count; formula++)
        {
            var byTime = ofFormula[formula];
            for (var i = 0; i < byTime.Length; i++)
            {
                foreach (var later in byTime[(i + 1)..])
                {
                    if (seconds[readings[later].Match.Peak] - seconds[readings[byTime[i]].Match.Peak] > reach)
                        break;
                    var (main, other) = readings[later].IsMain ? (later, byTime[i]) : (byTime[i], later);
                    if (!ArePartners(readings[main], readings[other]))
                        continue;
                    var fits =
                        isotopeTolerance > 0 && (readings[other].IsMain || RatioError(readings[main], readings[other]) <= isotopeTolerance);
                    Add(main, new Link(other, 1, (short)(fits ? 1 : 0)));
                    Add(other, new Link(main, 1, (short)(fits ? 1 : 0)));
                }
            }
        }
    }

    private static bool ArePartners(in Reading main, in Reading other) =>
        main.IsMain && main.Match.Peak != other.Match.Peak && other.IsMain == (main.Match.Ion != other.Match.Ion);

    private double RatioError(in Reading main, in Reading minor) =>
        Math.Abs((Math.Exp(study.Peaks.LogIntensity[minor.Match.Peak] - study.Peaks.LogIntensity[main.Match.Peak]) / minor.Abundance) - 1);

    /// <summary>Two choices of one peak can be neighbours, as M is of the hydrate that lost water. A link takes that count back.</summary>
    private void KeepPeaksFromSupportingThemselves(int[] starts, Connections connections)
    {
        var lastOfFormula = Arrays.Filled(study.Candidates.Count, -1);
        var previous = new int[readings.Length];
        foreach (var (first, end) in starts.Zip(starts[1..]))
        {
            for (var r = first; r < end; r++)
            {
                previous[r] = lastOfFormula[readings[r].Match.Formula];
                lastOfFormula[readings[r].Match.Formula] = r;
            }
            for (var r = first; r < end; r++)
            {
                foreach (var neighbour in readings[r].IsMain ? connections[readings[r].Match.Formula] : [])
                {
                    for (var rival = lastOfFormula[neighbour]; rival >= first; rival = previous[rival])
                        Add(r, new Link(rival, -1, 0));
                }
            }
        }
    }

    private void Add(int source, Link link)
    {
        sources.Add(source);
        links.Add(link);
    }
}
