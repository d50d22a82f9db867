// A SoapySDR radio whose air is the file JSCD_LOOPBACK_FILE, which is centred on 434 MHz. It also
// answers to the names of two real radios, so that the examples run on it. Its device arguments
// give it the habits of real drivers:
//   queue=N      sends in real time from a queue of N samples, and drops what is left on closing
//   block=N      takes at most N samples a call; a Pluto is block=4096,queue=12288
//   rates=fixed  takes only 2.5e6 and 10e6; with `whole`, lists whole megahertz but takes any
//   direct_samp  receives under the frequencies that it lists
//   paced=yes    hears the air in real time, and not as fast as it is read
//   sends=no     cannot transmit
//   gain=stuck   ignores a new gain
//   noisy=yes    prints on standard output
//   fail=setup   throws when the stream is set up; with `unplug`, times out after some samples;
//                with `hang`, never returns from a read or a write after those
// It advertises 70 MHz to 6 GHz, but ignores a frequency under 325 MHz, and starts at a high gain.
// A second file, with .events added, gets a line for each underflow and each end of a burst.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <fstream>
#include <thread>

namespace {

using Sample = std::complex<float>;
using Names = std::vector<std::string>;
using Seconds = std::chrono::duration<double>;
constexpr double kCentre = 434e6;
constexpr size_t kUntilFailure = 1200000;

class Loopback : public SoapySDR::Device {
 public:
  explicit Loopback(SoapySDR::Kwargs habits) : habits_(std::move(habits)) {
    if (habits_.count("noisy")) std::puts("a driver that prints");
  }

  size_t getNumChannels(int direction) const override {
    return direction == SOAPY_SDR_RX || !has("sends", "no");
  }
  Names getStreamFormats(int, size_t) const override { return {"CF32"}; }
  // From GNU Radio 3.10.8 the RTL-SDR block passes this one, and refuses a driver that lacks it.
  SoapySDR::ArgInfoList getStreamArgsInfo(int, size_t) const override {
    SoapySDR::ArgInfo length;
    length.key = "bufflen";
    return {length};
  }
  Names listAntennas(int, size_t) const override { return {"A", "B"}; }
  bool hasGainMode(int, size_t) const override { return true; }
  bool hasFrequencyCorrection(int, size_t) const override { return true; }

  Names listGains(int, size_t) const override { return {"TUNER"}; }
  SoapySDR::Range getGainRange(int, size_t, const std::string&) const override { return {0, 89}; }
  double getGain(int, size_t, const std::string&) const override { return gain_; }
  void setGain(int, size_t, const std::string&, double gain) override {
    if (!has("gain", "stuck")) gain_ = gain;
  }

  SoapySDR::RangeList getFrequencyRange(int, size_t) const override { return {{70e6, 6e9}}; }
  double getFrequency(int, size_t) const override { return frequency_; }
  void setFrequency(int, size_t, double frequency, const SoapySDR::Kwargs&) override {
    if (frequency >= 325e6 || habits_.count("direct_samp")) frequency_ = frequency;
  }

  SoapySDR::RangeList getSampleRateRange(int, size_t) const override {
    if (has("rates", "fixed")) return {{10e6, 10e6}, {2.5e6, 2.5e6}};
    if (has("rates", "whole")) return {{1e6, 1e6}, {2e6, 2e6}, {3e6, 3e6}};
    return {{1e5, 3e6}};
  }
  void setSampleRate(int, size_t, double rate) override {
    if (has("rates", "fixed") ? rate == 2.5e6 || rate == 10e6 : rate <= 3e6) rate_ = rate;
  }
  double getSampleRate(int, size_t) const override { return rate_; }

  SoapySDR::Stream* setupStream(int direction, const std::string&, const std::vector<size_t>&,
                                const SoapySDR::Kwargs& arguments) override {
    if (has("fail", "setup")) throw std::runtime_error("no buffers");
    const std::string path = std::getenv("JSCD_LOOPBACK_FILE");
    air_ = std::fopen(path.c_str(), direction == SOAPY_SDR_TX ? "ab" : "rb");
    std::FILE* log = std::fopen((path + ".log").c_str(), "w");
    std::fprintf(log, "%.0f Hz %.0f S/s %g dB %s", frequency_, rate_, gain_,
                 SoapySDR::KwargsToString(arguments).c_str());
    std::fclose(log);
    started_ = std::chrono::steady_clock::now();
    return reinterpret_cast<SoapySDR::Stream*>(this);
  }

  int deactivateStream(SoapySDR::Stream*, int, long long) override {
    send_what_is_due();
    return 0;
  }

  int writeStream(SoapySDR::Stream*, const void* const* buffers, size_t count, int& flags,
                  long long, long timeout) override {
    if (has_failed(timeout)) return SOAPY_SDR_TIMEOUT;
    send_what_is_due();
    if (habits_.count("queue") && queue_.size() > std::stoul(habits_.at("queue"))) {
      std::this_thread::sleep_for(Seconds(0.0005));
      return SOAPY_SDR_TIMEOUT;
    }
    if (habits_.count("queue") && queue_.empty()) {
      if (is_in_burst_) note("underflow");
      sent_ = due();
    }
    if (habits_.count("block")) count = std::min<size_t>(count, std::stoul(habits_.at("block")));
    is_in_burst_ = !(flags & SOAPY_SDR_END_BURST);
    if (!is_in_burst_) note("end of burst");
    const auto* samples = static_cast<const Sample*>(buffers[0]);
    for (size_t i = 0; i < count; ++i) queue_.push_back(samples[i] * tuning(moved_++));
    send_what_is_due();
    return count;
  }

  // Once the file is played out, the radio hears silence, as slowly as a real one would.
  int readStream(SoapySDR::Stream*, void* const* buffers, size_t count, int&, long long&,
                 long timeout) override {
    if (has_failed(timeout)) return SOAPY_SDR_TIMEOUT;
    auto* samples = static_cast<Sample*>(buffers[0]);
    if (const size_t read = air_ ? std::fread(samples, sizeof(Sample), count, air_) : 0) {
      for (size_t i = 0; i < read; ++i) samples[i] *= std::conj(tuning(moved_++));
      if (habits_.count("paced")) std::this_thread::sleep_for(Seconds(read / rate_));
      return read;
    }
    std::this_thread::sleep_for(Seconds(count / rate_));
    std::fill_n(samples, count, 0);
    moved_ += count;
    return count;
  }

 private:
  bool has(const std::string& habit, const std::string& value) const {
    return habits_.count(habit) && habits_.at(habit) == value;
  }

  bool has_failed(long microseconds) const {
    if (moved_ < kUntilFailure || !habits_.count("fail")) return false;
    std::this_thread::sleep_for(Seconds(has("fail", "hang") ? 1e4 : 1e-6 * microseconds));
    return true;
  }

  Sample tuning(size_t sample) const {
    return std::polar(1.0F,
                      float(2 * M_PI * std::fmod((frequency_ - kCentre) / rate_ * sample, 1)));
  }

  static void note(const char* event) {
    std::ofstream(std::getenv("JSCD_LOOPBACK_FILE") + std::string(".events"), std::ios::app)
        << event << '\n';
  }

  size_t due() const {
    return Seconds(std::chrono::steady_clock::now() - started_).count() * rate_;
  }

  void send_what_is_due() {
    for (const size_t until = due(); !queue_.empty() && (sent_ < until || !habits_.count("queue"));
         queue_.pop_front(), ++sent_) {
      std::fwrite(&queue_.front(), sizeof(Sample), 1, air_);
    }
    if (air_) std::fflush(air_);
  }

  SoapySDR::Kwargs habits_;
  double rate_ = 1e6, frequency_ = 2.45e9, gain_ = 79;
  bool is_in_burst_ = false;
  size_t moved_ = 0, sent_ = 0;
  std::deque<Sample> queue_;
  std::chrono::steady_clock::time_point started_;
  std::FILE* air_ = nullptr;
};

SoapySDR::KwargsList find(const SoapySDR::Kwargs& habits) { return {habits}; }
SoapySDR::Device* make(const SoapySDR::Kwargs& habits) { return new Loopback(habits); }

const SoapySDR::Registry kLoopback("loopback", find, make, SOAPY_SDR_ABI_VERSION);
const SoapySDR::Registry kRtlSdr("rtlsdr", find, make, SOAPY_SDR_ABI_VERSION);
const SoapySDR::Registry kHackRf("hackrf", find, make, SOAPY_SDR_ABI_VERSION);

}  // namespace
