// SPDX-License-Identifier: GPL-2.0-only

#include "json.h"

#include "ns3/streaming-input-error.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <set>

namespace ns3::streaming
{

namespace
{

constexpr const char* SPACE = " \t\r\n";

class Parser
{
  public:
    Parser(std::string_view text, const std::string& name)
        : m_rest(text),
          m_name(name)
    {
    }

    Json ReadAll()
    {
        Json root = ReadValue(0);
        SkipSpace();
        if (!m_rest.empty())
        {
            Expect("the end of the file");
        }
        return root;
    }

  private:
    [[noreturn]] void Refuse(const std::string& cause) const
    {
        throw InputError(m_name + ":" + std::to_string(m_line) + ": bad JSON: " + cause);
    }

    [[noreturn]] void Expect(const std::string& what) const
    {
        constexpr std::size_t SHOWN = 20;
        const std::string found(m_rest.substr(0, std::min(m_rest.find('\n'), SHOWN)));
        Refuse("expected " + what + ", but " +
               (m_rest.empty() ? "the file ends" : "found '" + found + "'"));
    }

    void SkipSpace()
    {
        const std::size_t count = std::min(m_rest.find_first_not_of(SPACE), m_rest.size());
        // What is missing at the end is missed on the last line that has any text.
        m_line +=
            count < m_rest.size() ? std::count(m_rest.begin(), m_rest.begin() + count, '\n') : 0;
        m_rest.remove_prefix(count);
    }

    bool Take(std::string_view word)
    {
        const bool found = m_rest.substr(0, word.size()) == word;
        m_rest.remove_prefix(found ? word.size() : 0);
        return found;
    }

    bool TakeAfterSpace(std::string_view word)
    {
        SkipSpace();
        return Take(word);
    }

    void TakeDigits(const std::string& what)
    {
        const std::size_t count = std::min(m_rest.find_first_not_of("0123456789"), m_rest.size());
        if (count == 0)
        {
            Expect(what);
        }
        m_rest.remove_prefix(count);
    }

    Json ReadValue(std::size_t depth)
    {
        SkipSpace();
        Json value{Json::WORD, m_line};
        if (const bool isList = Take("["); isList || Take("{"))
        {
            value.kind = isList ? Json::LIST : Json::OBJECT;
            ReadItems(value, depth + 1);
        }
        else if (Take("\""))
        {
            value.kind = Json::STRING;
            ReadString();
        }
        else if (!Take("true") && !Take("false") && !Take("null"))
        {
            value.kind = Json::NUMBER;
            value.number = ReadNumber();
        }
        return value;
    }

    void ReadItems(Json& parent, std::size_t depth)
    {
        if (depth > MAX_JSON_DEPTH)
        {
            Refuse("lists and objects are nested deeper than the limit of " +
                   std::to_string(MAX_JSON_DEPTH));
        }
        const std::string close = parent.kind == Json::LIST ? "]" : "}";
        if (TakeAfterSpace(close))
        {
            return;
        }
        std::set<std::string> keys;
        do
        {
            std::string key = parent.kind == Json::OBJECT ? ReadKey() : "";
            if (parent.kind == Json::OBJECT && !keys.insert(key).second)
            {
                Refuse("the name '" + key + "' is given twice");
            }
            parent.items.push_back(ReadValue(depth));
            parent.items.back().key = std::move(key);
        } while (TakeAfterSpace(","));
        if (!Take(close))
        {
            Expect("',' or '" + close + "'");
        }
    }

    std::string ReadKey()
    {
        if (!TakeAfterSpace("\""))
        {
            Expect("a name in double quotes");
        }
        std::string key = ReadString();
        if (!TakeAfterSpace(":"))
        {
            Expect("':'");
        }
        return key;
    }

    /// Reads up to the closing quote. No name of ours needs an escape, so those stay as written.
    std::string ReadString()
    {
        const std::string_view start = m_rest;
        while (!Take("\""))
        {
            if (m_rest.empty() || m_rest.front() == '\n')
            {
                Refuse("a string is not closed on its line");
            }
            if (Take("\\") && (m_rest.empty() ||
                               std::string_view("\"\\/bfnrtu").find(m_rest.front()) == m_rest.npos))
            {
                Expect("an escape after the backslash");
            }
            m_rest.remove_prefix(1);
        }
        return std::string(start.substr(0, start.size() - m_rest.size() - 1));
    }

    double ReadNumber()
    {
        const char* begin = m_rest.data();
        TakeDigits(Take("-") ? "a digit" : "a value");
        if (Take("."))
        {
            TakeDigits("a digit");
        }
        if (Take("e") || Take("E"))
        {
            Take("+") || Take("-");
            TakeDigits("an exponent");
        }
        double number = 0;
        if (std::from_chars(begin, m_rest.data(), number).ec != std::errc())
        {
            Refuse("a number is out of range");
        }
        return number;
    }

    std::string_view m_rest;
    const std::string& m_name;
    std::size_t m_line{1};
};

} // namespace

const Json*
Json::Find(std::string_view name) const
{
    const auto found = std::find_if(items.begin(), items.end(), [name](const Json& item) {
        return item.key == name;
    });
    return found == items.end() ? nullptr : &*found;
}

bool
LooksLikeJson(std::string_view text, std::string_view name)
{
    if (name.substr(std::min(name.rfind('.'), name.size())) == ".json")
    {
        return true;
    }
    // A table's title or heading may be in brackets too.
    const std::size_t first = text.find_first_not_of(SPACE);
    if (first == text.npos || (text[first] != '[' && text[first] != '{'))
    {
        return false;
    }
    const std::size_t second = text.find_first_not_of(SPACE, first + 1);
    return text[first] == '{' || second == text.npos ||
           std::string_view("[]{").find(text[second]) != text.npos;
}

JsonFile::JsonFile(std::string_view text, std::string name)
    : m_name(std::move(name)),
      m_root(Parser(text, m_name).ReadAll())
{
}

const Json&
JsonFile::GetMember(const Json& object, const std::string& name) const
{
    const Json* member = object.Find(name);
    if (!member)
    {
        Refuse(object, "expected an object with the member \"" + name + '"');
    }
    return *member;
}

const std::vector<Json>&
JsonFile::GetList(const Json& value, const std::string& what) const
{
    if (value.kind != Json::LIST || value.items.empty())
    {
        Refuse(value, what + " must be a list that is not empty");
    }
    return value.items;
}

double
JsonFile::GetQuantity(const Json& value, const std::string& what) const
{
    if (value.kind != Json::NUMBER || value.number < 0 || value.number > 1e15)
    {
        Refuse(value, what + " must be a number from 0 to 1e15, without quotes");
    }
    return value.number;
}

void
JsonFile::Refuse(const Json& value, const std::string& cause) const
{
    throw InputError(m_name + ":" + std::to_string(value.line) + ": " + cause);
}

} // namespace ns3::streaming
