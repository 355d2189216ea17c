using Ionweave.Inference.Sharding;
using Ionweave.Messages.Serialization;

namespace Ionweave.Tests.Support;

internal static class PayloadCheck
{
    /// <summary>Each task must give the same result after crossing the wire, and together they must cover the job's listed types.</summary>
    public static void RoundTrips(Dictionary<string, Type> listed, params (ITask Task, object Input)[] orders)
    {
        var covered = new HashSet<Type>();
        foreach (var (task, input) in orders)
        {
            var remote = RoundTrip(
                ((ITask)RoundTrip(task)).Run(InputSet.Join(Array.ConvertAll(InputSet.Split(input), RoundTrip)), default)
            );
            Assert.Equal(Describe(task.Run(input, default)), Describe(remote));
        }

        Assert.Subset(covered, listed.Values.ToHashSet());

        object RoundTrip(object value)
        {
            covered.Add(value.GetType());
            return Payload.Decode(Payload.Encode(value).ToArray());
        }
    }

    private static string Describe(object value) => Newtonsoft.Json.JsonConvert.SerializeObject(value);
}
