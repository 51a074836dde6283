// SPDX-License-Identifier: GPL-2.0-only

#include "csv-scanner.h"

#include "text-file.h"

#include <algorithm>

namespace ns3::streaming
{

bool
CsvScanner::Next()
{
    while (!m_rest.empty())
    {
        m_line = m_nextLine++;
        m_fault = nullptr;
        std::size_t count = 0;
        bool blank = true;
        for (bool more = true; more; ++count)
        {
            if (count == m_fields.size())
            {
                m_fields.emplace_back();
            }
            ReadField(m_fields[count]);
            blank = blank && m_fields[count].empty();
            more = !m_rest.empty() && m_rest.front() == m_delimiter;
            m_rest.remove_prefix(m_rest.empty() ? 0 : 1);
        }
        m_fields.resize(count);
        if (!blank || m_fault)
        {
            return true;
        }
    }
    return false;
}

void
CsvScanner::ReadField(std::string& field)
{
    const auto takePlain = [this] {
        const auto end = std::find_if(m_rest.begin(), m_rest.end(), [this](char letter) {
            return letter == m_delimiter || letter == '\n';
        });
        const std::string_view plain = m_rest.substr(0, end - m_rest.begin());
        m_rest.remove_prefix(plain.size());
        return Trim(plain);
    };
    m_rest.remove_prefix(std::min(m_rest.find_first_not_of(' '), m_rest.size()));
    if (m_rest.substr(0, 1) != "\"")
    {
        field = takePlain();
        return;
    }
    std::string quoted;
    do
    {
        const std::size_t close = m_rest.substr(0, MAX_LINE_BYTES).find('"', 1);
        if (close == m_rest.npos)
        {
            m_fault = "a quote is never closed";
            field = takePlain();
            return;
        }
        quoted += m_rest.substr(1, close);
        m_rest.remove_prefix(close + 1);
    } while (m_rest.substr(0, 1) == "\"");
    quoted.pop_back();
    m_nextLine += std::count(quoted.begin(), quoted.end(), '\n');
    field = Trim(quoted);
    if (!takePlain().empty())
    {
        m_fault = "text follows a closing quote";
    }
}

} // namespace ns3::streaming
