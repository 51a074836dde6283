// SPDX-License-Identifier: GPL-2.0-only

#include "cell-values.h"

#include "text-file.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

namespace ns3::streaming
{

namespace
{

bool
IsDigit(char letter)
{
    return letter >= '0' && letter <= '9';
}

std::size_t
CountDigits(std::string_view text)
{
    return std::find_if_not(text.begin(), text.end(), IsDigit) - text.begin();
}

/// Reads a text from left to right.
struct Cursor
{
    std::string_view rest;

    bool Skip(std::string_view word)
    {
        const bool found = rest.substr(0, word.size()) == word;
        rest.remove_prefix(found ? word.size() : 0);
        return found;
    }

    bool Read(int& value, std::size_t fewest, std::size_t most)
    {
        const std::size_t digits = std::min(CountDigits(rest), most);
        if (digits < fewest)
        {
            return false;
        }
        std::from_chars(rest.data(), rest.data() + digits, value);
        rest.remove_prefix(digits);
        return true;
    }

    long double ReadFraction()
    {
        long double fraction = 0;
        if (rest.size() > 1 && IsDigit(rest[1]) && (Skip(".") || Skip(",")))
        {
            for (long double place = 0.1L; CountDigits(rest.substr(0, 1)) > 0; place /= 10)
            {
                fraction += place * (rest.front() - '0');
                rest.remove_prefix(1);
            }
        }
        return fraction;
    }
};

/// Reads the time of day and the zone that follow a date.
bool
ReadTimeOfDay(Cursor& cursor, DateTime& date)
{
    int hour = 0;
    int minute = 0;
    int second = 0;
    if (!cursor.Read(hour, 1, 2))
    {
        return false;
    }
    const std::string_view mark = cursor.rest.substr(0, 1);
    const bool marked = cursor.Skip(":") || cursor.Skip(".");
    // Without seconds, 10.30 could be a fraction of an hour.
    if (!cursor.Read(minute, 2, 2) || (mark == "." && cursor.rest.substr(0, 1) != mark))
    {
        return false;
    }
    if ((marked ? cursor.Skip(mark) : CountDigits(cursor.rest) > 0) && !cursor.Read(second, 2, 2))
    {
        return false;
    }
    const long double fraction = cursor.ReadFraction();
    cursor.Skip(" ") || cursor.Skip("\xE2\x80\xAF");
    const bool afternoon = cursor.Skip("pm");
    if (afternoon || cursor.Skip("am"))
    {
        if (hour < 1 || hour > 12)
        {
            return false;
        }
        hour = hour % 12 + (afternoon ? 12 : 0);
        cursor.Skip(" ");
    }
    date.seconds = hour * 3600 + minute * 60 + second + fraction;
    date.zoned = cursor.Skip("z") || cursor.Skip("utc") || cursor.Skip("gmt");
    const bool west = cursor.Skip("-");
    if (west || cursor.Skip("+"))
    {
        int hours = 0;
        int minutes = 0;
        if (!cursor.Read(hours, 2, 2))
        {
            return false;
        }
        if ((cursor.Skip(":") || !cursor.rest.empty()) && !cursor.Read(minutes, 2, 2))
        {
            return false;
        }
        if (hours > 14 || minutes > 59)
        {
            return false;
        }
        date.seconds += (west ? 60 : -60) * (hours * 60 + minutes);
        date.zoned = true;
    }
    return hour < 24 && minute < 60 && second <= 60;
}

} // namespace

bool
IsAmbiguousNumber(std::string_view text)
{
    Cursor cursor{text};
    cursor.Skip("-") || cursor.Skip("+");
    int digits = 0;
    return !cursor.Skip("0") && cursor.Read(digits, 1, 3) &&
           (cursor.Skip(".") || cursor.Skip(",")) && cursor.Read(digits, 3, 3) &&
           cursor.rest.empty();
}

Convention
DetectDecimalSign(std::string_view text)
{
    const std::size_t last = text.find_last_of(".,");
    if (last == text.npos || IsAmbiguousNumber(text) || text.find_first_of(":/") != text.npos)
    {
        return Convention::UNKNOWN;
    }
    const bool repeated = text.find(text[last]) != last;
    return (text[last] == '.') != repeated ? Convention::POINT : Convention::COMMA;
}

std::optional<long double>
ReadNumber(std::string_view text, Convention sign)
{
    if (!text.empty() && text.size() < 19 && CountDigits(text) == text.size())
    {
        int64_t whole = 0;
        std::from_chars(text.data(), text.data() + text.size(), whole);
        return whole;
    }
    if (!IsAmbiguousNumber(text))
    {
        sign = DetectDecimalSign(text);
    }
    const bool comma = sign == Convention::COMMA;
    Cursor cursor{text};
    const bool negative = cursor.Skip("-") || cursor.Skip("\xE2\x88\x92");
    if (!negative)
    {
        cursor.Skip("+");
    }
    long double value = 0;
    std::size_t digits = 0;
    for (bool grouped = false;; grouped = true)
    {
        const std::size_t group = CountDigits(cursor.rest);
        if (grouped && (group != 3 || digits == 0))
        {
            return std::nullopt;
        }
        for (char digit : cursor.rest.substr(0, group))
        {
            value = value * 10 + (digit - '0');
        }
        cursor.rest.remove_prefix(group);
        digits += group;
        if (group > 3 || !(cursor.Skip(comma ? "." : ",") || cursor.Skip(" ") || cursor.Skip("'") ||
                           cursor.Skip("\xE2\x80\x99") || cursor.Skip("\xC2\xA0") ||
                           cursor.Skip("\xE2\x80\xAF")))
        {
            break;
        }
    }
    const std::size_t before = cursor.rest.size();
    if (cursor.rest.substr(0, 1) == (comma ? "," : "."))
    {
        value += cursor.ReadFraction();
    }
    if (cursor.rest.size() == before && (digits == 0 || (cursor.Skip(".") && !cursor.rest.empty())))
    {
        return std::nullopt;
    }
    if (cursor.Skip("e") || cursor.Skip("E"))
    {
        const bool shrinks = cursor.Skip("-");
        int exponent = 0;
        if (!shrinks)
        {
            cursor.Skip("+");
        }
        if (!cursor.Read(exponent, 1, 3))
        {
            return std::nullopt;
        }
        value *= std::pow(10.0L, shrinks ? -exponent : exponent);
    }
    if (!cursor.rest.empty() || !(value < 1e30L))
    {
        return std::nullopt;
    }
    return negative ? -value : value;
}

std::optional<long double>
ReadClock(std::string_view text)
{
    Cursor cursor{text};
    int hours = 0;
    int minutes = 0;
    int seconds = 0;
    if (!(cursor.Read(hours, 1, 6) && cursor.Skip(":") && cursor.Read(minutes, 2, 2) &&
          cursor.Skip(":") && cursor.Read(seconds, 2, 2)))
    {
        return std::nullopt;
    }
    const long double fraction = cursor.ReadFraction();
    if (!cursor.rest.empty() || minutes > 59 || seconds > 59)
    {
        return std::nullopt;
    }
    return hours * 3600.0L + minutes * 60 + seconds + fraction;
}

std::optional<DateTime>
ReadDateTime(std::string_view text)
{
    const std::string lower = ToLower(text);
    Cursor cursor{lower};
    DateTime date;
    const std::size_t digits = CountDigits(lower);
    const std::string mark = digits == 8 ? "" : lower.substr(digits, 1);
    if (digits != 8 && mark != "-" && mark != "/" && mark != ".")
    {
        return std::nullopt;
    }
    const bool yearFirst = digits >= 4;
    if (!((!yearFirst || (cursor.Read(date.year, 4, 4) && cursor.Skip(mark))) &&
          cursor.Read(date.first, 1, 2) && cursor.Skip(mark) && cursor.Read(date.second, 1, 2) &&
          (yearFirst || (cursor.Skip(mark) && cursor.Read(date.year, 4, 4)))))
    {
        return std::nullopt;
    }
    if (yearFirst || date.second > 12)
    {
        date.order = Convention::MONTH_FIRST;
    }
    else if (mark == "." || date.first > 12)
    {
        date.order = Convention::DAY_FIRST;
    }
    if ((cursor.Skip("t") || cursor.Skip(", ") || cursor.Skip(" ") || cursor.Skip("_")) &&
        !ReadTimeOfDay(cursor, date))
    {
        return std::nullopt;
    }
    return cursor.rest.empty() ? std::optional(date) : std::nullopt;
}

std::optional<long double>
DateTime::ToEpoch(Convention fallback) const
{
    const bool dayFirst =
        (order == Convention::UNKNOWN ? fallback : order) == Convention::DAY_FIRST;
    const int month = dayFirst ? second : first;
    const int day = dayFirst ? first : second;
    const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    const int lengths[] = {31, leap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (year < 1 || month < 1 || month > 12 || day < 1 || day > lengths[month - 1])
    {
        return std::nullopt;
    }
    const auto daysBefore = [](int y) {
        return (y - 1) * 365 + (y - 1) / 4 - (y - 1) / 100 + (y - 1) / 400;
    };
    int days = daysBefore(year) - daysBefore(1970) + day - 1;
    for (int i = 0; i + 1 < month; ++i)
    {
        days += lengths[i];
    }
    return days * 86400.0L + seconds;
}

} // namespace ns3::streaming
