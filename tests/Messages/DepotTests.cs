using System.Net;
using System.Net.Sockets;
using Ionweave.Formats;
using Ionweave.Inference.Matching;
using Ionweave.Messages.Networking;
using Ionweave.Messages.Wire;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Messages;

/// <summary>Data connections, over loopback.</summary>
public sealed class DepotTests : IDisposable
{
    private readonly TcpListener listener = Ports.Listen(new Endpoint("127.0.0.1", 0), "--listen");
    private readonly CancellationTokenSource patience = new(TimeSpan.FromSeconds(60));
    private readonly Depot depot = new();
    private readonly DepotClient client;
    private readonly MatchResult value = new([.. Enumerable.Range(0, 200_000).Select(i => i * 0.5)], []);
    private Connection latest;
    private int connections;

    public DepotTests()
    {
        client = new DepotClient(Address, null);
        _ = AcceptAsync();
    }

    private Endpoint Address => new("127.0.0.1", ((IPEndPoint)listener.LocalEndpoint).Port);

    [Fact]
    public async Task BrokenConnection_CostsOnlyItsChunk()
    {
        var blob = new Blob(value);
        var chunks = 0;
        var consignment = Open([blob], [], () =>
        {
            if (++chunks == 2)
                latest.Dispose();
        });

        var copy = (MatchResult)await client.FetchAsync(consignment.Ticket, blob.Ref, patience.Token);

        Assert.Equal(value.LikelihoodTotals, copy.LikelihoodTotals);
        Assert.Equal((2, 2 + (blob.Ref.Length / ChunkRequest.MaxBytes)), (connections, chunks));
    }

    [Fact]
    public async Task Result_ArrivesWhole_AndDamageIsNoticed()
    {
        var blob = new Blob(value);
        var consignment = Open([], []);

        await client.UploadAsync(consignment.Ticket, blob, patience.Token);

        Assert.Equal(value.LikelihoodTotals, ((MatchResult)Blob.Decode(blob.Ref, consignment.Result)).LikelihoodTotals);
        consignment.Result.Put(ChunkRequest.MaxBytes, new byte[ChunkRequest.MaxBytes]);
        Assert.Throws<InvalidDataException>(() => Blob.Decode(blob.Ref, consignment.Result));
    }

    [Fact]
    public async Task TicketOfAnEndedAssignment_GetsNothing_AndItsWorkerGivesUpWithTheAddress()
    {
        var blob = new Blob(value);
        var ended = Open([blob], []);
        depot.Close(ended);
        var chunk = new byte[100];
        using var hasty = new DepotClient(Address, null, giveUpSeconds: 0.5);

        var fault = await Assert.ThrowsAsync<TimeoutException>(() =>
            hasty.DownloadAsync(ended.Ticket, blob.Ref.Hash, 0, chunk, patience.Token)
        );

        Assert.Contains(Address.ToString(), fault.Message);
        Assert.Equal(new byte[100], chunk);
    }

    [Fact]
    public async Task InputOfAnotherAssignment_IsNotServed_AndTheFailureIsTold()
    {
        var blob = new Blob(value);
        Open([blob], []);
        var fault = await Assert.ThrowsAsync<InvalidOperationException>(() =>
            client.FetchAsync(Open([], []).Ticket, blob.Ref, patience.Token)
        );
        Assert.Contains("No such input", fault.Message);
    }

    [Fact]
    public async Task FileThatIsGone_IsBadInput_AndTheConnectionLivesOn()
    {
        using var space = new Workspace();
        var gone = TaskFile.Of(space.Write("gone.csv", "first"));
        var kept = TaskFile.Of(space.Write("kept.csv", "second"));
        var ticket = Open([], [gone, kept]).Ticket;
        File.Delete(gone.Path);
        var chunk = new byte[5];

        var fault = await Assert.ThrowsAsync<InputException>(() => client.DownloadAsync(ticket, gone.Hash, 0, chunk, patience.Token));
        await client.DownloadAsync(ticket, kept.Hash, 1, chunk, patience.Token);

        Assert.Contains("gone.csv", fault.Message);
        Assert.Equal("econd"u8.ToArray(), chunk);
        Assert.Equal(1, connections);
    }

    public void Dispose()
    {
        patience.Cancel();
        client.Dispose();
        listener.Dispose();
        patience.Dispose();
    }

    private Consignment Open(Blob[] blobs, TaskFile[] files, Action onSent = null)
    {
        var consignment = new Consignment(blobs, files, (_, _) => onSent?.Invoke());
        depot.Open(consignment);
        return consignment;
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            using var connection = await Connection.AcceptAsync(await listener.AcceptSocketAsync(patience.Token), null, patience.Token);
            latest = connection;
            connections++;
            await connection.ReadFrameAsync(patience.Token);
            await Task.WhenAny(depot.ServeAsync(connection, patience.Token));
        }
    }
}
