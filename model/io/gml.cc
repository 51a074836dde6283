// SPDX-License-Identifier: GPL-2.0-only

#include "gml.h"

#include "text-file.h"

#include "ns3/streaming-input-error.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <filesystem>
#include <map>

namespace ns3::streaming
{

namespace
{

constexpr std::string_view SPACES = " \t\n\v\f";

std::string
ToUtf8(uint32_t code)
{
    const int trailing = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    std::string bytes(
        1,
        static_cast<char>(trailing == 0 ? code : (0xFF80 >> trailing) | (code >> 6 * trailing)));
    for (int i = trailing - 1; i >= 0; --i)
    {
        bytes += static_cast<char>(0x80 | ((code >> 6 * i) & 0x3F));
    }
    return bytes;
}

/// @return what an entity such as `amp` or `#243` stands for; nothing if it is unknown
std::string
DecodeEntity(std::string_view name)
{
    static const std::map<std::string_view, std::string> named{{"amp", "&"},
                                                               {"apos", "'"},
                                                               {"gt", ">"},
                                                               {"lt", "<"},
                                                               {"quot", "\""}};
    if (name.size() < 2 || name[0] != '#')
    {
        return named.count(name) > 0 ? named.at(name) : "";
    }
    const bool isHex = name[1] == 'x';
    uint32_t code = 0;
    const char* end = name.data() + name.size();
    const bool isWhole =
        std::from_chars(name.data() + 1 + isHex, end, code, isHex ? 16 : 10).ptr == end;
    return isWhole && code >= ' ' && code <= 0x10FFFF && (code & ~0x7FFU) != 0xD800 ? ToUtf8(code)
                                                                                    : "";
}

std::string
DecodeString(std::string_view text)
{
    constexpr std::size_t LONGEST_ENTITY = 10;
    std::string decoded;
    for (std::size_t i = 0; i < text.size(); ++i)
    {
        const std::size_t end =
            text[i] == '&' ? text.substr(i, LONGEST_ENTITY).find(';') : text.npos;
        const std::string entity =
            end == text.npos ? "" : DecodeEntity(text.substr(i + 1, end - 1));
        decoded += entity.empty() ? std::string(1, text[i] == '\n' ? ' ' : text[i]) : entity;
        i += entity.empty() ? 0 : end;
    }
    return decoded;
}

class Parser
{
  public:
    Parser(std::string_view text, const std::string& name)
        : m_rest(text),
          m_name(name)
    {
    }

    /// Reads items up to the bracket that closes `list`, or at depth 0 up to the end.
    void ReadItems(Gml& list, std::size_t depth)
    {
        while (SkipSpace() && m_rest.front() != ']')
        {
            Gml& item = list.items.emplace_back();
            item.line = m_line;
            item.key = TakeWord();
            if (item.key.empty() || std::isalpha(static_cast<unsigned char>(item.key[0])) == 0)
            {
                Refuse(m_line,
                       "a key was expected, not '" +
                           (item.key.empty() ? std::string(1, m_rest.front())
                                             : item.key.substr(0, 40)) +
                           "'");
            }
            ReadValue(item, depth);
        }
        if (m_rest.empty() != (depth == 0))
        {
            Refuse(depth == 0 ? m_line : list.line,
                   depth == 0 ? "this ] closes no list"
                              : "the list '" + list.key + "' is never closed");
        }
        Take(depth == 0 ? 0 : 1);
    }

  private:
    void ReadValue(Gml& item, std::size_t depth)
    {
        if (!SkipSpace() || m_rest.front() == ']')
        {
            Refuse(item.line, "'" + item.key.substr(0, 40) + "' has no value");
        }
        if (m_rest.front() == '[')
        {
            if (depth == MAX_GML_DEPTH)
            {
                Refuse(m_line,
                       "lists are nested deeper than the limit of " +
                           std::to_string(MAX_GML_DEPTH));
            }
            Take(1);
            item.isList = true;
            ReadItems(item, depth + 1);
        }
        else if (m_rest.front() == '"')
        {
            const std::size_t end = m_rest.find('"', 1);
            if (end == m_rest.npos)
            {
                Refuse(m_line, "a string is never closed");
            }
            item.text = DecodeString(Take(end + 1).substr(1, end - 1));
        }
        else
        {
            item.text = TakeWord();
        }
    }

    /// @return whether anything follows the space and the comments
    bool SkipSpace()
    {
        Take(m_rest.find_first_not_of(SPACES));
        while (!m_rest.empty() && m_rest.front() == '#')
        {
            Take(m_rest.find('\n'));
            Take(m_rest.find_first_not_of(SPACES));
        }
        return !m_rest.empty();
    }

    std::string_view TakeWord()
    {
        return Take(m_rest.find_first_of(" \t\n\v\f[]\""));
    }

    std::string_view Take(std::size_t count)
    {
        const std::string_view taken = m_rest.substr(0, count);
        m_rest.remove_prefix(taken.size());
        m_line += std::count(taken.begin(), taken.end(), '\n');
        return taken;
    }

    [[noreturn]] void Refuse(std::size_t line, const std::string& cause) const
    {
        throw InputError(m_name + ':' + std::to_string(line) + ": " + cause);
    }

    std::string_view m_rest;
    const std::string& m_name;
    std::size_t m_line{1};
};

} // namespace

const Gml*
Gml::Find(std::string_view wanted) const
{
    const auto found = std::find_if(items.begin(), items.end(), [wanted](const Gml& item) {
        return item.key == wanted;
    });
    return found == items.end() ? nullptr : &*found;
}

bool
LooksLikeGml(std::string_view text, std::string_view name)
{
    const std::string_view before = text.substr(0, text.find('['));
    const std::size_t end = before.find_last_not_of(SPACES) + 1;
    return ToLower(std::filesystem::path(name).extension().string()) == ".gml" ||
           (before.size() < text.size() && end >= 5 && before.substr(end - 5, 5) == "graph");
}

Gml
ParseGml(std::string_view text, const std::string& name)
{
    Gml file;
    Parser(text, name).ReadItems(file, 0);
    return file;
}

} // namespace ns3::streaming
