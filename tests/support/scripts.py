"""A place in each script of India's scheduled languages, and words that are hard to shape."""

# ruff: noqa: RUF001

# language: its font, a station's name, and further words
SAMPLES = {
    "Hindi": ("NotoSansDevanagari", "कुरुक्षेत्र जंक्शन", "श्री द्वारिका र्कि कार्त्स्न्य ज़िला"),
    "Marathi": ("NotoSansDevanagari", "छत्रपती शिवाजी महाराज टर्मिनस", "दर्\u200dया क्\u200dष क्\u200cष क्ष"),
    "Bengali": ("NotoSansBengali", "কৃষ্ণনগর সিটি জংশন", "শ্রীরামপুর কোচবিহার র\u200d্যাব লক্ষ্মী।"),
    "Assamese": ("NotoSansBengali", "ডিব্ৰুগড়", "গুৱাহাটী ৰঙিয়া যোৰহাট"),
    "Punjabi": ("NotoSansGurmukhi", "ਅੰਮ੍ਰਿਤਸਰ ਜੰਕਸ਼ਨ", "ਫ਼ਿਰੋਜ਼ਪੁਰ ਚੰਡੀਗੜ੍ਹ ਲੁਧਿਆਣਾ।"),
    "Gujarati": ("NotoSansGujarati", "દ્વારકા જંક્શન", "સુરેન્દ્રનગર કીર્તિ શ્રી"),
    "Odia": ("NotoSansOriya", "ଭୁବନେଶ୍ୱର", "ବ୍ରହ୍ମପୁର ଖୋର୍ଦ୍ଧା ସମ୍ବଲପୁର ଲକ୍ଷ୍ମୀ।"),
    "Tamil": ("NotoSansTamil", "கோயம்புத்தூர் சந்திப்பு", "ஸ்ரீரங்கம் திருச்சி கௌரி சென்னை"),
    "Telugu": ("NotoSansTelugu", "సికింద్రాబాద్ జంక్షన్", "శ్రీకాకుళం లక్ష్మి స్త్రీ"),
    "Kannada": ("NotoSansKannada", "ಹುಬ್ಬಳ್ಳಿ ಜಂಕ್ಷನ್", "ಬೆಂಗಳೂರು ಕಾರ್ಕಳ ರಾಷ್ಟ್ರೀಯ ಕೋಲಾರ"),
    "Malayalam": ("NotoSansMalayalam", "കോഴിക്കോട്", "തൃശ്ശൂർ എറണാകുളം ക്രോസിങ് അവന്\u200d കൊല്ലം"),
    "Urdu": ("NotoNaskhArabic", "حیدرآباد دکن", "لکھنؤ علی گڑھ ٹرین ہے ۱۲۴۷ خوش\u200cحال"),
    "Kashmiri": ("NotoNaskhArabic", "سِری نَگَر", "کٲشُر وَرمُل پٮ۪ٹھ کۄلگوم ؠ"),
    "Sindhi": ("NotoNaskhArabic", "گانڌيڌام", "سنڌي ڪڇ ٻيڙي ڄاڻ ڳوٺ"),
    "Santali": ("NotoSansOlChiki", "ᱡᱷᱟᱲᱜᱨᱟᱢ", "ᱥᱟᱱᱛᱟᱲᱤ ᱚᱞ ᱪᱤᱠᱤ ᱑᱒᱓"),
    "Manipuri": ("NotoSansMeeteiMayek", "ꯏꯝꯐꯥꯜ", "ꯃꯤꯇꯩ ꯃꯌꯦꯛ ꯖꯤꯔꯤꯕꯥꯝ ꯈ꯭ꯋꯥꯏ"),
}
