// SPDX-License-Identifier: GPL-2.0-only

#include "text-file.h"

#include "ns3/streaming-input-error.h"

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <unistd.h>
#include <utility>

namespace ns3::streaming
{

namespace
{

void
AppendUtf8(std::string& out, char32_t code)
{
    if (code < 0x80)
    {
        out += static_cast<char>(code);
        return;
    }
    const int tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    out += static_cast<char>((0xFF80 >> tail) | (code >> (6 * tail)));
    for (int i = tail - 1; i >= 0; --i)
    {
        out += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
    }
}

bool
IsUtf8(std::string_view text)
{
    int tail = 0;
    for (unsigned char byte : text)
    {
        if ((tail > 0) != ((byte & 0xC0) == 0x80) || byte == 0xC0 || byte == 0xC1 || byte > 0xF4)
        {
            return false;
        }
        tail = tail > 0 ? tail - 1 : (byte >= 0xC0) + (byte >= 0xE0) + (byte >= 0xF0);
    }
    return tail == 0;
}

std::string
FromWindows1252(std::string_view text)
{
    // Outside this block the code page agrees with Unicode.
    const std::u16string_view block = u"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";
    std::string out;
    for (unsigned char byte : text)
    {
        AppendUtf8(out, byte >= 0x80 && byte < 0xA0 ? block[byte - 0x80] : byte);
    }
    return out;
}

/// Collects decoded bytes into lines, and enforces the limits on them.
class LineSink
{
  public:
    LineSink(const std::string& name,
             const std::function<void(const std::string&, std::size_t)>& onLine,
             std::size_t maxLines)
        : m_name(name),
          m_onLine(onLine),
          m_maxLines(maxLines)
    {
    }

    void Put(std::string_view bytes)
    {
        while (!bytes.empty())
        {
            const auto isEnd = [](char byte) {
                return byte == '\n' || byte == '\r' || byte == '\0';
            };
            const std::size_t size =
                std::find_if(bytes.begin(), bytes.end(), isEnd) - bytes.begin();
            m_line += bytes.substr(0, size);
            CheckLength();
            const bool afterReturn =
                std::exchange(m_afterReturn, bytes.substr(size, 1) == "\r") && size == 0;
            if (size < bytes.size() && bytes[size] == '\0')
            {
                Refuse("holds binary data; save it as CSV text");
            }
            if (size < bytes.size() && !(afterReturn && bytes[size] == '\n'))
            {
                EndLine();
            }
            bytes.remove_prefix(std::min(size + 1, bytes.size()));
        }
    }

    void Finish()
    {
        if (!m_line.empty())
        {
            EndLine();
        }
    }

    [[noreturn]] void Refuse(const std::string& cause) const
    {
        throw InputError(m_name + ":" + std::to_string(m_lines + 1) + ": " + cause);
    }

  private:
    void CheckLength() const
    {
        // Programs write JSON on one line.
        const bool isJson = m_line.size() > MAX_LINE_BYTES && m_line.find_first_of("[{") < 100;
        if (m_line.size() > (isJson ? MAX_JSON_LINE_BYTES : MAX_LINE_BYTES))
        {
            Refuse(std::string("the line is longer than the limit of ") + (isJson ? "64" : "1") +
                   " MiB");
        }
    }

    void EndLine()
    {
        if (m_lines == m_maxLines)
        {
            Refuse("the file has more than the limit of " + std::to_string(m_maxLines) + " lines");
        }
        // Files that were joined carry a byte-order mark on later lines too.
        if (m_line.rfind("\xEF\xBB\xBF", 0) == 0)
        {
            m_line.erase(0, 3);
        }
        if (!IsUtf8(m_line))
        {
            m_line = FromWindows1252(m_line);
        }
        if (m_lines < 5 && (BeginsWith(m_line, "#EXTM3U") || m_line.find("<MPD") != m_line.npos))
        {
            Refuse(std::string("this is ") +
                   (m_line[0] == '#' ? "an HLS playlist" : "a DASH manifest") +
                   ", which names segments, but not their sizes or who asked for them; give "
                   "--ladder their sizes, or --trace the server's log");
        }
        m_onLine(m_line, ++m_lines);
        m_line.clear();
    }

    const std::string& m_name;
    const std::function<void(const std::string&, std::size_t)>& m_onLine;
    std::size_t m_maxLines;
    std::string m_line;
    std::size_t m_lines{0};
    bool m_afterReturn{false};
};

void
PutUtf16(std::string_view bytes, bool bigEndian, char32_t& surrogate, LineSink& sink)
{
    if (bytes.size() % 2 != 0)
    {
        sink.Refuse("the UTF-16 text ends within a character");
    }
    for (std::size_t i = 0; i < bytes.size(); i += 2)
    {
        char32_t code = static_cast<unsigned char>(bytes[i + !bigEndian]) << 8 |
                        static_cast<unsigned char>(bytes[i + bigEndian]);
        if ((surrogate != 0) != ((code & 0xFC00) == 0xDC00))
        {
            sink.Refuse("the text is not valid UTF-16");
        }
        if ((code & 0xFC00) == 0xD800)
        {
            surrogate = code;
            continue;
        }
        if (surrogate != 0)
        {
            code = 0x10000 + ((surrogate & 0x3FF) << 10 | (code & 0x3FF));
        }
        surrogate = 0;
        std::string encoded;
        AppendUtf8(encoded, code);
        sink.Put(encoded);
    }
}

void
RefusePacked(std::string_view start, const std::string& name, const LineSink& sink)
{
    for (const auto& [mark, kind, command] :
         {std::tuple<std::string_view, std::string, const char*>{"\x1F\x8B", "gzip", "gzip -dc"},
          {"BZh91AY", "bzip2", "bzip2 -dc"},
          {"\xFD\x37zXZ", "xz", "xz -dc"},
          {"\x28\xB5\x2F\xFD", "zstd", "zstd -dc"},
          {"PK\3\4", "a workbook, to be saved as CSV text, or a zip archive", "funzip"}})
    {
        if (BeginsWith(start, mark))
        {
            sink.Refuse("holds binary data, and seems to be " + kind +
                        "; unpack it, or in bash pipe it in: write <(" + command + " < " +
                        QuoteShell(name) + ") in place of its name");
        }
    }
}

bool
NeedsGuard(std::string_view text)
{
    const std::size_t first = text.find_first_not_of('\'');
    return first != text.npos && std::strchr("=+-@\t\r", text[first]) != nullptr;
}

} // namespace

std::string
ReadText(std::istream& in, const std::string& name, std::size_t maxLines)
{
    std::string text;
    ReadLines(
        in,
        name,
        [&text](const std::string& line, std::size_t) { text.append(line) += '\n'; },
        maxLines);
    return text;
}

void
ReadLines(std::istream& in,
          const std::string& name,
          const std::function<void(const std::string&, std::size_t)>& onLine,
          std::size_t maxLines)
{
    LineSink sink(name, onLine, maxLines);
    std::string buffer(1 << 16, '\0');
    bool bigEndian = false;
    bool utf16 = false;
    char32_t surrogate = 0;
    for (bool first = true; in.read(buffer.data(), buffer.size()).gcount() > 0; first = false)
    {
        const std::string_view chunk(buffer.data(), in.gcount());
        if (first && chunk.size() >= 2)
        {
            RefusePacked(chunk, name, sink);
            bigEndian = chunk.substr(0, 2) == "\xFE\xFF" || chunk[0] == '\0';
            utf16 = bigEndian || chunk.substr(0, 2) == "\xFF\xFE" || chunk[1] == '\0';
        }
        if (utf16)
        {
            PutUtf16(chunk, bigEndian, surrogate, sink);
        }
        else
        {
            sink.Put(chunk);
        }
    }
    if (in.bad())
    {
        throw InputError(name + ": cannot read it: " + std::strerror(errno));
    }
    sink.Finish();
}

std::ifstream
OpenInput(const std::string& path)
{
    std::ifstream in(path, std::ios::binary);
    if (!in)
    {
        throw InputError(path + ": cannot open it: " + std::strerror(errno));
    }
    return in;
}

std::string
ReadTextFile(const std::string& path)
{
    std::ifstream in = OpenInput(path);
    return ReadText(in, path);
}

void
WriteFile(const std::string& path, const std::function<void(std::ostream&)>& write)
{
    namespace fs = std::filesystem;
    std::error_code error;
    // Renaming over a device or a pipe would replace it.
    const bool direct = fs::exists(path, error) && !fs::is_regular_file(path, error);
    const std::string draft = direct ? path : path + ".part" + std::to_string(getpid());
    std::ofstream out(draft, std::ios::binary);
    if (out)
    {
        write(out);
        out.close();
    }
    error.assign(out ? 0 : (errno != 0 ? errno : EIO), std::generic_category());
    if (!error && !direct)
    {
        fs::rename(draft, path, error);
    }
    if (error)
    {
        const std::string cause = error.message();
        if (!direct)
        {
            fs::remove(draft, error);
        }
        throw InputError(path + ": cannot write it: " + cause);
    }
}

void
PrepareFolder(const std::string& path)
{
    std::error_code error;
    std::filesystem::create_directories(path, error);
    const std::string probe = path + "/.probe" + std::to_string(getpid());
    if (error || !std::ofstream(probe))
    {
        throw InputError(path + ": cannot write to this folder: " +
                         (error ? error.message() : std::strerror(errno)));
    }
    std::filesystem::remove(probe, error);
}

void
WarnOfFile(std::ostream& out, const std::string& name, const std::vector<std::string>& doubts)
{
    if (!doubts.empty())
    {
        out << "warning: " << name << ": " << Join(doubts, "; ") << '\n';
    }
}

std::string
QuoteShell(std::string_view text)
{
    const auto isPlain = [](unsigned char letter) {
        return std::isalnum(letter) != 0 ||
               std::string_view("_-+=:,./%").find(letter) != std::string_view::npos;
    };
    if (!text.empty() && std::all_of(text.begin(), text.end(), isPlain))
    {
        return std::string(text);
    }
    std::string quoted = "'";
    for (char letter : text)
    {
        quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
    }
    return quoted + "'";
}

std::string
QuoteCsv(std::string_view text)
{
    std::string field = NeedsGuard(text) ? "'" : "";
    for (char letter : text)
    {
        field.append(letter == '"' ? 2 : 1, letter);
    }
    return field.find_first_of(",;\t\"\r\n") == field.npos ? field : '"' + field + '"';
}

std::string_view
UnguardCsv(std::string_view text)
{
    return NeedsGuard(text) && text.front() == '\'' ? text.substr(1) : text;
}

bool
BeginsWith(std::string_view text, std::string_view start)
{
    return text.substr(0, start.size()) == start;
}

std::string_view
Trim(std::string_view text)
{
    const std::string_view noBreakSpace = "\xC2\xA0";
    for (std::size_t before = 0; before != text.size();)
    {
        before = text.size();
        text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
        text.remove_suffix(text.size() - (text.find_last_not_of(" \t") + 1));
        if (text.substr(0, 2) == noBreakSpace)
        {
            text.remove_prefix(2);
        }
        if (text.size() >= 2 && text.substr(text.size() - 2) == noBreakSpace)
        {
            text.remove_suffix(2);
        }
    }
    return text;
}

std::string
ToLower(std::string_view text)
{
    std::string lower(text);
    for (char& letter : lower)
    {
        if (letter >= 'A' && letter <= 'Z')
        {
            letter += 'a' - 'A';
        }
    }
    return lower;
}

std::vector<std::string>
Split(std::string_view text, char separator)
{
    std::vector<std::string> parts;
    for (std::size_t from = 0; from <= text.size();)
    {
        const std::size_t to = std::min(text.find(separator, from), text.size());
        parts.emplace_back(Trim(text.substr(from, to - from)));
        from = to + 1;
    }
    return parts;
}

std::string
Join(const std::vector<std::string>& parts, const std::string& separator)
{
    std::string joined;
    for (std::size_t i = 0; i < parts.size(); ++i)
    {
        joined += (i > 0 ? separator : "") + parts[i];
    }
    return joined;
}

} // namespace ns3::streaming
