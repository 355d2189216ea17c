using System.Text;
using Ionweave.Formats.Raw;

namespace Ionweave.Tests.Formats.Raw;

public class XmlScannerTests
{
    [Theory]
    [InlineData("<a value=\"1\"/>")]
    [InlineData("<a name=\"x > y\" value=\"1\"/>")]
    [InlineData("<a name='x \" > value=\"2\"' value='1'/>")]
    [InlineData("<a name=\" value=\" value = \"1\"/>")]
    [InlineData("<a name=\"it's\" other-value=\"2\" value=\"1\"/>")]
    [InlineData("<a values=\"2\"\nvalue=\" 1 \"></a>")]
    public void Attribute_IsNotMistakenForOtherText(string tag)
    {
        var xml = new XmlScanner(new MemoryStream(Encoding.UTF8.GetBytes($"<r>{tag}</r>")));
        Assert.True(xml.MoveNext() && xml.MoveNext());
        Assert.Equal("1", Encoding.UTF8.GetString(xml.Attribute("value"u8)));
        Assert.True(xml.MoveNext() && xml.IsEndOf("a"u8));
    }
}
